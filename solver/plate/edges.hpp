// Edge conditions, as constraints and springs on the fields of the boundary nodes.
#pragma once

#include <map>
#include <vector>

#include "meshing/mesh.hpp"
#include "solver/element_space.hpp"
#include "solver/matrices.hpp"
#include "solver/plate/layers.hpp"

namespace chladni {

using FieldRow = Eigen::Matrix<double, 1, kFields>;
using FieldMatrix = Eigen::Matrix<double, kFields, kFields>;

struct NodeSupport {
  std::vector<FieldRow> held;  ///< Combinations of the fields that are zero.
  FieldMatrix springs = FieldMatrix::Zero();
};

using Supports = std::map<int, NodeSupport>;

Supports edge_supports(const Plate& plate, const Mesh& mesh, const ElementSpace& space);

/// How many of the six rigid motions the supports leave free.
int count_rigid_modes(const Supports& supports, const Surface& surface, const Arching& arching);

}  // namespace chladni
