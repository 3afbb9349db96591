#include "body/shapes.hpp"

#include <algorithm>

#include "model/geometry.hpp"

namespace chladni {

Beam trace_beam(const std::function<double(double, double)>& pressure, double widest_rad, int azimuths) {
  constexpr int kPolarSteps = 90;
  Vec2 strongest;
  double largest = 0;
  double power = 0;
  double solid_angle = 0;
  for (int i = 0; i < kPolarSteps * azimuths; ++i) {
    const int row = i / azimuths;
    const Vec2 direction{widest_rad * (row + 0.5) / kPolarSteps, 2 * pi * (i % azimuths) / azimuths};
    const double value = pressure(direction.x, direction.y);
    if (value > largest) strongest = direction;
    largest = std::max(largest, value);
    power += std::sin(direction.x) * value * value;
    solid_angle += std::sin(direction.x);
  }
  Beam beam;
  if (!(power > 0)) return beam;
  beam.index_db = 10 * std::log10(largest * largest * solid_angle / power);
  for (std::size_t i = 0; i < Beam::kAngles; ++i) {
    const double angle = 2 * pi * static_cast<double>(i) / Beam::kAngles;
    const double polar = std::min(angle, 2 * pi - angle);
    if (polar <= widest_rad + 1e-9)
      beam.upright.at(i) = static_cast<float>(
          pressure(std::min(polar, widest_rad), strongest.y + (angle > pi ? pi : 0)) / largest);
    beam.level.at(i) = static_cast<float>(pressure(strongest.x, angle) / largest);
  }
  return beam;
}

double interpolate_around(double index, std::size_t count, const std::function<double(std::size_t)>& value) {
  const std::size_t before = static_cast<std::size_t>(index);
  return std::lerp(value(before % count), value((before + 1) % count), index - static_cast<double>(before));
}

}  // namespace chladni
