// Fewer and evener triangles for the same shape, by collapsing edges. An edge's cost is its length together
// with the quadric error of Garland and Heckbert, so creases, rims and tight curves outlast flat faces. Each
// collapse keeps the volume, as in the method of Lindstrom and Turk.
#pragma once

#include <vector>

#include "solver/boundary/triangle_mesh.hpp"

namespace chladni {

struct CoarseMesh {
  TriangleMesh mesh;
  std::vector<int> merged_into;  ///< [node of the fine mesh]
};

/// The side of equilateral triangles that cover an area with so many nodes.
inline double even_side_m(double area_m2, double nodes) { return std::sqrt(area_m2 / (0.866 * nodes)); }

/// A mesh for each count of nodes. The counts ascend. A mesh has more where its holes and handles need them.
std::vector<CoarseMesh> coarsen(const EditableMesh& fine, const std::vector<std::size_t>& counts);

}  // namespace chladni
