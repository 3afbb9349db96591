#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "model/geometry.hpp"
#include "runtime/loader/archive.hpp"

namespace chladni {

/// A weighted sum of a function's values.
struct WeightedSum {
  std::vector<std::size_t> places;
  std::vector<double> weights;

  [[nodiscard]] double of(const float* values) const;
};

/// Straight-sided quadrilaterals, each with a tensor grid of nodes that carry a polynomial.
struct Surface {
  int degree = 1;
  std::vector<double> unit_nodes;  ///< The Gauss-Lobatto points on [0, 1].
  std::vector<Vec2> nodes;
  std::vector<int>
      cell_nodes;  ///< [cell][j][i], for node i along the cell's first axis and j along its second.

  /// A cell, and coordinates in the unit square.
  struct Place {
    std::size_t cell = 0;
    Vec2 unit;
  };

  /// The derivatives of position along the two axes of a cell.
  struct Tangents {
    Vec2 first;
    Vec2 second;
  };

  [[nodiscard]] std::size_t nodes_per_cell() const { return unit_nodes.size() * unit_nodes.size(); }
  [[nodiscard]] std::size_t cells() const { return cell_nodes.size() / nodes_per_cell(); }
  [[nodiscard]] std::span<const int> nodes_of(std::size_t cell) const;
  /// The positions of (0, 0), (1, 0), (0, 1) and (1, 1).
  [[nodiscard]] std::array<Vec2, 4> corners(std::size_t cell) const;
  [[nodiscard]] Vec2 position(const Place& place) const;
  [[nodiscard]] Tangents tangents(const Place& place) const;
  /// The place of a point or, for one just outside, the nearest on the boundary.
  [[nodiscard]] Place locate(Vec2 point) const;
  /// The weight of each of a cell's nodes at a place in it.
  [[nodiscard]] std::vector<double> shape_values(Vec2 unit) const;
  /// For a function that is given at the nodes.
  [[nodiscard]] WeightedSum interpolation(const Place& place) const;
  [[nodiscard]] Polyline outline(std::size_t cell) const;

  /// The group /mesh of the database.
  void transfer(Archive& archive);
};

/// The Lagrange polynomials through `points`, at x.
std::vector<double> lagrange_values(const std::vector<double>& points, double x);

}  // namespace chladni
