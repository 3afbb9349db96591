#pragma once

#include <array>
#include <cstddef>

#include "body/surface.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// Gauss points over one cell, for integrating a shape against something that varies faster than it does.
struct CellQuadrature {
  Polyline points;
  MatrixXd weights;  ///< [node][point]: the node's shape function times the area.
};

/// Points about `spacing_m` apart, or closer, beyond those that the shape itself needs.
CellQuadrature cell_quadrature(const Surface& surface, std::size_t cell, double spacing_m);

/// Moves a point source onto a uniform grid, so that anything smooth sees the same source: Lagrange
/// interpolation of 8 points, read backwards. A wave of five samples a period is kept to 0.4%.
struct Stencil {
  static constexpr int kPoints = 8;
  static constexpr int kBefore = kPoints / 2 - 1;

  /// `position` is in grid steps.
  explicit Stencil(double position);

  Index first;
  Eigen::Matrix<double, kPoints, 1> weights;
};

}  // namespace chladni
