#pragma once

#include <vector>

#include "meshing/refine/curved_cells.hpp"

namespace chladni {

/// The surface of curved tetrahedra as small flat triangles.
struct SampledSurface {
  std::vector<CellPlace> places;
  std::vector<Vec3> positions_m;
  std::vector<std::array<int, 3>> triangles;  ///< Of places, anticlockwise from outside.

  /// A place counts once for each side of a crease that it lies on.
  struct Vertex {
    int place = 0;
    Vec3 normal{};
  };
  std::vector<Vertex> vertices;
  std::vector<std::array<int, 3>> vertex_triangles;  ///< The same triangles.
};

/// Fine enough to carry polynomials of a degree on each face.
SampledSurface sample_surface(const Tetrahedra& mesh, const std::vector<CellFace>& faces, int degree);

}  // namespace chladni
