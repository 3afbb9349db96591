#include "chladni/meridian.hpp"

#include <algorithm>
#include <cmath>

namespace chladni {

Meridian::Place Meridian::locate(double r_m, double z_m) const {
  Place nearest{0, 0, HUGE_VAL};
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const double along_r = pieces[i].to_r - pieces[i].from_r;
    const double along_z = pieces[i].to_z - pieces[i].from_z;
    const double r = r_m - pieces[i].from_r;
    const double z = z_m - pieces[i].from_z;
    const double fraction =
        std::clamp((r * along_r + z * along_z) / (along_r * along_r + along_z * along_z), 0.0, 1.0);
    const double squared = std::pow(r - fraction * along_r, 2) + std::pow(z - fraction * along_z, 2);
    if (squared < nearest.distance_m) nearest = {i, fraction, squared};
  }
  nearest.distance_m = std::sqrt(nearest.distance_m);
  return nearest;
}

double Meridian::radius_m() const {
  double radius = 0;
  for (const Piece& piece : pieces) radius = std::max({radius, piece.from_r, piece.to_r});
  return radius;
}

std::array<double, 2> Meridian::ends_m() const {
  std::array<double, 2> ends{HUGE_VAL, -HUGE_VAL};
  for (const Piece& piece : pieces) {
    ends = {std::min({ends[0], piece.from_z, piece.to_z}), std::max({ends[1], piece.from_z, piece.to_z})};
  }
  return ends;
}

std::array<double, Meridian::kSamples> Meridian::weights(double fraction) {
  const double x = 4 * fraction;
  return {(x - 1) * (x - 2) * (x - 3) * (x - 4) / 24, -x * (x - 2) * (x - 3) * (x - 4) / 6,
          x * (x - 1) * (x - 3) * (x - 4) / 4, -x * (x - 1) * (x - 2) * (x - 4) / 6,
          x * (x - 1) * (x - 2) * (x - 3) / 24};
}

double Meridian::value(std::span<const float> function, const Place& place) {
  const std::array<double, kSamples> of_samples = weights(place.fraction);
  double sum = 0;
  for (std::size_t i = 0; i < kSamples; ++i) sum += of_samples[i] * function[place.piece * kSamples + i];
  return sum;
}

}  // namespace chladni
