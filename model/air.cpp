#include "model/air.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace chladni {
namespace {

std::string describe_lid(const std::vector<Vec3>& corners_m) {
  Vec3 normal{};
  for (std::size_t i = 2; i < corners_m.size(); ++i)
    normal = normal + cross3(corners_m[i - 1] - corners_m[0], corners_m[i] - corners_m[0]);
  const auto [lowest_m, highest_m] =
      std::ranges::minmax(corners_m, {}, [](const Vec3& corner_m) { return corner_m[2]; });
  if (highest_m[2] - lowest_m[2] < 1e-9) return fmt::format("a level lid at z = {:.4g} m", lowest_m[2]);
  const auto degrees = [](double y, double x) { return std::lround(std::atan2(y, x) * 180 / pi); };
  // An upright lid's normal may point a rounding error below the horizon.
  if (normal[2] < -1e-9 * norm3(normal)) normal = -1.0 * normal;
  return fmt::format("a lid that rises at {} degrees towards azimuth {}, from z = {:.4g} to {:.4g} m",
                     degrees(std::hypot(normal[0], normal[1]), normal[2]),
                     (degrees(-normal[1], -normal[0]) + 360) % 360, lowest_m[2], highest_m[2]);
}

}  // namespace

std::string describe_air(const Air& air) {
  std::string text = air.baffle ? "an infinite baffle" : "free";
  if (air.lid) text += "; " + describe_lid(air.lid->corners_m);
  if (air.floor_z_m) text += fmt::format("; a floor at z = {:.4g} m", *air.floor_z_m);
  return text;
}

}  // namespace chladni
