// The only place that talks to Gmsh.
#pragma once

#include <vector>

#include "meshing/footprint.hpp"
#include "meshing/mesh.hpp"

namespace chladni {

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

}  // namespace chladni
