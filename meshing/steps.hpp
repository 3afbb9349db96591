// The steps from an outline to a mesh, in their order. Only `triangulate` talks to Gmsh.
#pragma once

#include <vector>

#include "meshing/mesh.hpp"

namespace chladni {

/// The area that one straight length of a bar is glued to.
struct Footprint {
  Polyline corners;
  Cover cover;
};

/// The bars as trapezia, mitred where they bend and square at their ends.
/// Throws InputError for a bar that bends too tightly for its width.
std::vector<Footprint> bar_footprints(const std::vector<Bar>& bars);

struct Triangle {
  std::array<int, 3> vertices{};  ///< Anticlockwise.
  std::size_t region = 0;
};

struct Triangulation {
  std::vector<Vec2> vertices;
  std::vector<Triangle> triangles;
  std::vector<Region> regions;
};

/// Cuts the plate along the footprints and fills the pieces with triangles of about `size_m`.
/// Features closer than `snap_m` are merged. Throws std::runtime_error if Gmsh fails.
Triangulation triangulate(const std::vector<Loop>& loops, const std::vector<Footprint>& footprints,
                          double size_m, double snap_m);

/// Pairs triangles where they make a fair quadrilateral, then splits every face at its centre and the middles
/// of its sides. The result is all convex quadrilaterals of half the size, whatever the triangles were:
/// Gmsh's own recombination can leave concave cells in the slivers between bars.
Mesh quadrangulate(const Triangulation& triangulation);

/// Shrinks the cells geometrically towards the corners of the boundary at which the moments are singular.
void grade_corners(Mesh& mesh, int levels);

/// Lines every edge that is free to twist with one row of cells `width_m` wide, to resolve its boundary
/// layer.
void line_free_edges(Mesh& mesh, double width_m);

}  // namespace chladni
