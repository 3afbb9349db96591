#include "strings/longitudinal.hpp"

namespace chladni {

Longitudinal::Longitudinal(std::span<const Course> courses, double rate_hz) {
  using std::numbers::pi;
  constexpr std::size_t kDrivingPartials = 40;
  // How much of a pull along the string reaches the board, through the downbearing and by rocking the bridge.
  constexpr double kBridgeShare = 0.12;
  constexpr double kLossFactor = 0.006;
  for (std::size_t lane = 0; lane < courses.size(); ++lane) {
    const Course& course = courses[lane];
    // The sum of two partials must not fold back.
    if (course.first_string_partials < kDrivingPartials ||
        course.partials[kDrivingPartials - 1].oscillator.angle > pi * highest_mode_hz(rate_hz) / rate_hz) {
      continue;
    }
    const PianoKey& key = course.key;
    const double stretching_n = kWireModulusPa * pi / 4 * key.core_diameter_m * key.core_diameter_m;
    const double first_hz = std::sqrt(stretching_n / key.linear_density_kg_m) / (2 * key.length_m);
    gain_[lane] =
        static_cast<float>(kBridgeShare * key.strings * 2 * stretching_n / (key.length_m * key.length_m));
    for (std::size_t k = 0; k < kLongitudinalModes; ++k) {
      const double frequency_hz = std::min(static_cast<double>(k + 1) * first_hz, highest_mode_hz(rate_hz));
      bank_.tune(k * kLanes + lane,
                 Oscillator::ringing(frequency_hz, pi * kLossFactor * frequency_hz, rate_hz));
    }
    partials_.resize(kDrivingPartials);
  }
}

void Longitudinal::add_force(const Kernels& kernels, TileBlock& force) {
  if (partials_.empty()) return;
  TileBlock tension{};
  kernels.step_stretch(bank_, partials_, tension);
  for (std::size_t n = 0; n < kBlock; ++n) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) force[n][lane] += gain_[lane] * tension[n][lane];
  }
}

}  // namespace chladni
