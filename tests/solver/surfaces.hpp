// Radiating surfaces for the tests, and what is heard of them.
#pragma once

#include "solver/air/radiating_surface.hpp"
#include "solver/radiation/air_load.hpp"

namespace chladni::test {

inline constexpr Air kOpenAir{.baffle = false};

inline double hz_at(double wavenumber) { return wavenumber * kOpenAir.sound_speed / (2 * pi); }
inline double decibels(double ratio) { return 20 * std::log10(ratio); }

// `place` maps the unit square so that its x crossed with its y points into the air.
inline void add_sheet(RadiatingSurface& surface, int steps,
                      const std::function<Vec3(double, double)>& place) {
  const int first = static_cast<int>(surface.nodes_m.size());
  for (int j = 0; j <= steps; ++j) {
    for (int i = 0; i <= steps; ++i) {
      const int node = first + j * (steps + 1) + i;
      surface.nodes_m.push_back(place(1.0 * i / steps, 1.0 * j / steps));
      if (i == steps || j == steps) continue;
      surface.triangles.push_back({node, node + 1, node + steps + 2});
      surface.triangles.push_back({node, node + steps + 2, node + steps + 1});
    }
  }
}

inline void add_ball(RadiatingSurface& surface, const Vec3& centre_m, double radius_m) {
  add_sheet(surface, 70, [&](double down, double around) {
    const Vec2 ring = rotate({std::sin(pi * down), 0}, 2 * pi * around);
    return centre_m + radius_m * Vec3{ring.x, ring.y, std::cos(pi * down)};
  });
}

inline void set_only_mode(RadiatingSurface& surface, double wavenumber,
                          const std::function<double(Vec3)>& shape) {
  std::vector<float> values;
  for (const std::array<int, 3>& triangle : surface.triangles) {
    for (const int node : triangle) values.push_back(static_cast<float>(shape(surface.nodes_m[node])));
  }
  surface.frequency_hz = {hz_at(wavenumber)};
  surface.normal_shape = [values](std::size_t) { return values; };
}

inline RadiatingSurface thin_square(double side_m, int steps) {
  RadiatingSurface sheet;
  sheet.is_thin = true;
  add_sheet(sheet, steps, [=](double x, double y) { return side_m * Vec3{x - 0.5, y - 0.5, 0}; });
  return sheet;
}

inline std::vector<AirPoint> listeners_at(const std::vector<Vec3>& places_m) {
  std::vector<AirPoint> listeners;
  for (const Vec3& place_m : places_m) listeners.push_back({"", place_m});
  return listeners;
}

/// [listener]: the pressure over a mode's acceleration.
inline std::vector<std::complex<double>> kernel_pressures(const RayleighKernels& kernels, std::size_t mode,
                                                          double frequency_hz) {
  std::vector<std::complex<double>> pressures(kernels.delay_s.size());
  const std::size_t count = pressures.size() * kernels.taps;
  for (std::size_t i = 0; i < count; ++i) {
    const double time_s =
        kernels.delay_s[i / kernels.taps] + static_cast<double>(i % kernels.taps) / RayleighKernels::kRateHz;
    pressures[i / kernels.taps] +=
        1.0 * kernels.values[mode * count + i] * std::polar(1.0, -2 * pi * frequency_hz * time_s);
  }
  return pressures;
}

}  // namespace chladni::test
