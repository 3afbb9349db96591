#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

/// A quadratic tetrahedron.
struct CurvedTetrahedron {
  std::array<Vec3, 4> corners{};
  /// How far the middle of each of Tetrahedra::kEdges lies from the middle of its chord.
  std::array<Vec3, 6> bulges{};

  [[nodiscard]] bool is_straight() const { return bulges == std::array<Vec3, 6>{}; }
  /// The Jacobian's determinant with straight edges, which is six times that volume.
  [[nodiscard]] double straight_jacobian() const;
  /// The Bernstein coefficients of the determinant, a cubic. It lies between the least and the greatest of
  /// them, and has their mean.
  [[nodiscard]] std::array<double, 20> jacobian_coefficients() const;
  /// Whether the determinant is positive throughout.
  [[nodiscard]] bool is_valid() const;
};

/// A conforming mesh of curved ten-node tetrahedra, in one piece. Every node belongs to a cell.
struct Tetrahedra {
  /// The corners that nodes 4 to 9 of a cell lie between, as deal.II, VTK and Abaqus have them.
  static constexpr std::array<std::array<int, 2>, 6> kEdges{{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};

  /// The corners of the face opposite each corner, anticlockwise from outside.
  static constexpr std::array<std::array<int, 3>, 4> kFaces{{{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};

  /// Named parts of the surface, by the corners of cells.
  struct Group {
    std::vector<std::array<int, 3>> faces;
    std::vector<std::array<int, 2>> edges;  ///< Those that belong to none of its faces.
    std::vector<int> corners;               ///< Those that belong to none of its faces or edges.
  };

  std::vector<Vec3> nodes_m;
  std::vector<std::array<int, 10>> cells;  ///< The Jacobian is positive throughout each.
  std::vector<int> parts;                  ///< For each cell, its place among the model's parts.
  std::map<std::string, Group> groups;

  [[nodiscard]] CurvedTetrahedron cell(std::size_t number) const;
  [[nodiscard]] double volume_m3() const;
};

/// Draws the middle nodes of invalid cells towards their chords until all are valid, and returns those cells.
/// Each must be valid with straight edges.
std::vector<int> straighten_tangled_cells(Tetrahedra& mesh);

}  // namespace chladni
