#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "body/shapes.hpp"
#include "report/scene/simplify.hpp"

namespace chladni {

/// A body's surface as it is drawn: each place once, and no more of them than a page can hold.
struct DisplayMesh {
  std::vector<Vec3> points_m;
  std::vector<Vec3> normals;              ///< Outward. On a crease it is the mean of the sides.
  std::vector<std::vector<int>> sources;  ///< The points of the SurfaceMesh that lie at each.
  std::vector<Corners> triangles;         ///< Anticlockwise from outside.
  std::vector<std::array<int, 2>> links;  ///< Lines between near points, where there are no triangles.
  bool is_closed = false;                 ///< Whether only the outside of its triangles can be seen.

  explicit DisplayMesh(const SurfaceMesh& surface);

  /// Keeps about so many points. Loose ones are then linked.
  void thin_out(std::size_t most_points);
  /// A mode's displacement at each point. Where parts meet that move differently, it is the largest.
  [[nodiscard]] std::vector<Vec3> motion(const SurfaceMesh& surface, std::size_t mode) const;
};

}  // namespace chladni
