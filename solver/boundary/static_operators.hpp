// The singular parts of the boundary operators, which are the same at every frequency.
#pragma once

#include "solver/boundary/boundary_space.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// Galerkin matrices of the kernel 1 / r, with a floor's image. Each is [source node][test node].
struct StaticOperators {
  StaticOperators(const BoundarySpace& space, const Workers& workers);

  Eigen::MatrixXf single;         ///< V
  Eigen::MatrixXf twofold;        ///< K
  Eigen::MatrixXf hypersingular;  ///< W, by Maue's identity.
  Eigen::MatrixXf second_order;   ///< W has -k^2 times this.
  /// The share of the view from the closed surfaces that they fill themselves. It is 0 for a convex body.
  double enclosure = 0;
};

/// Sets a lane of a batch to a point, or to its image in a floor.
void set_point(PointBatch& batch, std::size_t lane, const Vec3f& at_m, const Vec3f& normal,
               std::optional<double> mirror_z_m);

/// Nothing for the space itself, and then its floor if it has one.
std::vector<std::optional<double>> mirrors_of(const BoundarySpace& space);

}  // namespace chladni
