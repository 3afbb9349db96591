#include "solver/air/far_floor.hpp"

#include <algorithm>

#include "solver/air/sphere_grid.hpp"
#include "solver/boundary/triangle_mesh.hpp"

namespace chladni {
namespace {

RayleighKernels with_echoes(const RayleighKernels& free, const std::vector<AirPoint>& listeners,
                            double floor_z_m) {
  RayleighKernels kernels;
  std::vector<std::size_t> starts(free.delay_s.size());
  for (std::size_t i = 0; i < listeners.size(); ++i) {
    kernels.delay_s.push_back(std::min(free.delay_s[2 * i], free.delay_s[2 * i + 1]));
    for (const std::size_t route : {2 * i, 2 * i + 1}) {
      starts[route] = std::lround((free.delay_s[route] - kernels.delay_s[i]) * RayleighKernels::kRateHz);
      kernels.taps = std::max(kernels.taps, starts[route] + free.taps);
    }
  }
  for (std::size_t kernel = 0; kernel * free.taps < free.values.size(); ++kernel) {
    kernels.values.resize((kernel / 2 + 1) * kernels.taps);
    const std::size_t route = kernel % starts.size();
    for (std::size_t tap = 0; tap < free.taps && listeners[route / 2].at[2] >= floor_z_m; ++tap)
      kernels.values[kernel / 2 * kernels.taps + starts[route] + tap] +=
          free.values[kernel * free.taps + tap];
  }
  return kernels;
}

// Adds the image to a mode's directivity, and returns the factor by which that changes its power.
double add_floor_image(std::span<std::complex<float>> directivity, double wavenumber, double floor_z_m) {
  constexpr int kSteps = kSpherePolars - 1;
  const std::vector<std::complex<float>> free(directivity.begin(), directivity.end());
  double before = 1e-300;
  double after = 1e-300;
  for (int ring = 0; ring <= kSteps; ++ring) {
    const std::complex<float> echo(
        std::polar(1.0, 2 * wavenumber * floor_z_m * std::cos(pi * ring / kSteps)));
    const double weight = ring_solid_angle(ring, kSteps);
    for (int column = 0; column < kSphereAzimuths; ++column) {
      const int place = ring * kSphereAzimuths + column;
      directivity[place] =
          2 * ring > kSteps ? 0 : free[place] + echo * free[(kSteps - ring) * kSphereAzimuths + column];
      before += weight * std::norm(free[place]);
      after += (2 * ring == kSteps ? 0.5 : 1) * weight * std::norm(directivity[place]);
    }
  }
  return after / before;
}

}  // namespace

std::optional<double> height_over_far_floor_m(const RadiatingSurface& surface, const Air& air) {
  if (!air.floor_z_m) return {};
  TriangleMesh all{surface.nodes_m, surface.triangles};
  const double one_side_m2 = all.area_m2() / (surface.is_thin ? 1 : 2);
  const TriangleMesh lid = air.lid ? polygon_mesh(air.lid->corners_m) : TriangleMesh{};
  all.append(lid);
  const std::array<Vec3, 2> bounds_m = all.bounds_m();
  const double gap_m = bounds_m[0][2] - *air.floor_z_m;
  if (gap_m < std::max(4 * std::sqrt(one_side_m2 + lid.area_m2()), distance(bounds_m[0], bounds_m[1])))
    return {};
  return (bounds_m[0][2] + bounds_m[1][2]) / 2 - *air.floor_z_m;
}

std::vector<AirPoint> with_floor_images(const std::vector<AirPoint>& listeners, double floor_z_m) {
  std::vector<AirPoint> all;
  for (const AirPoint& listener : listeners) {
    all.push_back(listener);
    all.push_back({listener.name, {listener.at[0], listener.at[1], 2 * floor_z_m - listener.at[2]}});
  }
  return all;
}

Radiation over_far_floor(Radiation free, const std::vector<AirPoint>& listeners, const Air& air,
                         double height_m) {
  // Over a longer way to the floor, the fringes fall between the rings. They then change the power by less
  // than its inverse.
  constexpr double kLongestWayRad = 20;
  constexpr std::size_t kDirections = std::size_t{kSpherePolars} * kSphereAzimuths;
  AirLoad& load = free.load;
  for (std::size_t mode = 0; mode < load.frequency_hz.size(); ++mode) {
    const double wavenumber = 2 * pi * load.frequency_hz[mode] / air.sound_speed;
    const double gain = add_floor_image(std::span(load.directivity).subspan(mode * kDirections, kDirections),
                                        wavenumber, air.floor_z_m.value());
    if (wavenumber * height_m > kLongestWayRad) continue;
    load.efficiency[mode] *= gain;
    load.loss_factor[mode] *= gain;
  }
  free.kernels = with_echoes(free.kernels, listeners, air.floor_z_m.value());
  free.caveats.emplace_back(
      "The floor is far from the body, so its echo is taken to pass the body unhindered.");
  return free;
}

}  // namespace chladni
