#pragma once

#include "meshing/mesh.hpp"
#include "meshing/triangulate.hpp"

namespace chladni {

/// Pairs triangles where they make a fair quadrilateral, then splits every face at its centre and the middles
/// of its sides. The result is all convex quadrilaterals of half the size, whatever the triangles were:
/// Gmsh's own recombination can leave concave cells in the slivers between bars.
Mesh quadrangulate(const Triangulation& triangulation);

}  // namespace chladni
