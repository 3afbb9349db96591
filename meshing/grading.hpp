// Small cells only where the solution is not smooth.
#pragma once

#include "meshing/mesh.hpp"

namespace chladni {

/// Shrinks the cells geometrically towards the corners of the boundary at which the moments are singular.
void grade_corners(Mesh& mesh, int levels);

/// Lines every edge that is free to twist with one row of cells `width_m` wide, to resolve its boundary
/// layer.
void line_free_edges(Mesh& mesh, double width_m);

}  // namespace chladni
