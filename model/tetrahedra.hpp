#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

/// A conforming mesh of curved ten-node tetrahedra, in one piece. Every node belongs to a cell.
struct Tetrahedra {
  /// The corners that nodes 4 to 9 of a cell lie between, as deal.II, VTK and Abaqus have them.
  static constexpr std::array<std::array<int, 2>, 6> kEdges{{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};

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
};

}  // namespace chladni
