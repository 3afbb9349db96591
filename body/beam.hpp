// The directivity of a mode, as a report shows it.
#pragma once

#include <array>
#include <cstddef>
#include <functional>

namespace chladni {

struct Beam {
  static constexpr std::size_t kAngles = 120;

  /// The far pressure over its largest, around two circles through that direction: from +z over the azimuth
  /// of the largest, and around the z axis from +x.
  std::array<float, kAngles> upright{};
  std::array<float, kAngles> level{};
  double index_db = 0;  ///< The largest over the mean, in the space that the body radiates into.
};

/// `pressure` takes a polar angle up to `widest_rad`, and an azimuth, of which so many are looked at.
Beam trace_beam(const std::function<double(double, double)>& pressure, double widest_rad, int azimuths);

/// Linear between the two entries that a fractional index lies among, of `count` in a circle.
double interpolate_around(double index, std::size_t count, const std::function<double(std::size_t)>& value);

}  // namespace chladni
