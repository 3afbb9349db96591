#include "readers/drawings/plane.hpp"

#include <algorithm>
#include <cmath>

namespace chladni {
namespace {

Eigen::Affine3d axes_of(const Eigen::Vector3d& x, const Eigen::Vector3d& z) {
  Eigen::Affine3d axes = Eigen::Affine3d::Identity();
  axes.linear() << x, z.cross(x), z;
  return axes;
}

// As CAD looks at it: from the top, the front or the right.
Plane facing(Eigen::Vector3d normal, const Eigen::Vector3d& point, bool holds_all) {
  Eigen::Index nearest = 0;
  normal.cwiseAbs().maxCoeff(&nearest);
  if ((normal[nearest] < 0) != (nearest == 1)) normal = -normal;
  const Eigen::Vector3d across = Eigen::Vector3d::Unit(nearest == 0 ? 1 : 0);
  Plane plane{axes_of((across - across.dot(normal) * normal).normalized(), normal), holds_all};
  plane.axes.translation() = point.dot(normal) * normal;
  return plane;
}

}  // namespace

Eigen::Affine3d object_axes(const Eigen::Vector3d& normal) {
  if (!(normal.norm() > 1e-9)) return Eigen::Affine3d::Identity();
  const Eigen::Vector3d z = normal.normalized();
  const bool is_upright = std::abs(z.x()) < 1.0 / 64 && std::abs(z.y()) < 1.0 / 64;
  return axes_of(Eigen::Vector3d::Unit(is_upright ? 1 : 2).cross(z).normalized(), z);
}

Polyline Plane::flatten(const SpaceLine& points) const {
  Polyline flat;
  for (const Eigen::Vector3d& point : points)
    flat.push_back({point.dot(axes.linear().col(0)), point.dot(axes.linear().col(1))});
  return flat;
}

Plane plane_of(const SpaceLine& points) {
  if (points.empty()) return {};
  Eigen::AlignedBox3d box;
  for (const Eigen::Vector3d& point : points) box.extend(point);
  const Eigen::Vector3d extent = box.sizes();
  const double tolerance = 1e-4 * extent.norm();
  for (const int axis : {2, 1, 0}) {
    if (!(extent[axis] > tolerance)) return facing(Eigen::Vector3d::Unit(axis), points.front(), true);
  }
  const auto farthest = [&points](const auto& distance) { return std::ranges::max(points, {}, distance); };
  const Eigen::Vector3d a =
      farthest([&](const Eigen::Vector3d& point) { return (point - box.center()).norm(); });
  const Eigen::Vector3d b = farthest([&](const Eigen::Vector3d& point) { return (point - a).norm(); });
  const Eigen::Vector3d c =
      farthest([&](const Eigen::Vector3d& point) { return (point - a).cross(b - a).norm(); });
  const Eigen::Vector3d across = (b - a).normalized().cross(c - a);
  const Eigen::Vector3d normal =
      across.norm() > 1e-3 * tolerance ? across.normalized() : (b - a).unitOrthogonal();
  const auto is_in_plane = [&](const Eigen::Vector3d& point) {
    return std::abs((point - a).dot(normal)) <= tolerance;
  };
  if (std::ranges::all_of(points, is_in_plane)) return facing(normal, a, true);
  const int thinnest = extent.y() <= extent.x() ? 1 : 0;
  return facing(Eigen::Vector3d::Unit(extent[thinnest] < 0.5 * extent.z() ? thinnest : 2), a, false);
}

SpaceLine lift(const Polyline& points, const Eigen::Affine3d& axes, double height) {
  SpaceLine lifted;
  for (const Vec2 point : points) lifted.emplace_back(axes * Eigen::Vector3d(point.x, point.y, height));
  return lifted;
}

}  // namespace chladni
