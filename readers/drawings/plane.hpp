// Between lines in space and lines in a plane.
#pragma once

#include <Eigen/Geometry>

#include <vector>

#include "model/geometry.hpp"

namespace chladni {

using SpaceLine = std::vector<Eigen::Vector3d>;

/// The axes in which DXF gives arcs, polylines and inserts that face along `normal`, by its "arbitrary axis
/// algorithm".
Eigen::Affine3d object_axes(const Eigen::Vector3d& normal);

struct Plane {
  /// From the plane's own x and y, and z off it, into space. Its x is as near to the world's as can be, so
  /// that the xz plane is seen as (x, z) and the yz plane as (y, z).
  Eigen::Affine3d axes = Eigen::Affine3d::Identity();
  bool holds_all = true;

  [[nodiscard]] Polyline flatten(const SpaceLine& points) const;
};

/// The plane that the points lie in. If there is none, the coordinate plane that they lie nearest to.
Plane plane_of(const SpaceLine& points);

/// Points of the plane z = `height` of some axes, in space.
SpaceLine lift(const Polyline& points, const Eigen::Affine3d& axes, double height = 0);

}  // namespace chladni
