// Places in ten-node tetrahedra, and on the surface that they make.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "model/tetrahedra.hpp"

namespace chladni {

/// The weight of each corner of a cell. They add up to 1.
using Barycentric = std::array<double, 4>;

inline Barycentric at_corner(int corner) {
  Barycentric at{};
  at.at(corner) = 1;
  return at;
}

Barycentric between(const Barycentric& from, const Barycentric& to, double fraction = 0.5);

Vec3 position_in(const Tetrahedra& mesh, std::size_t cell, const Barycentric& at);

/// The same corners, ascending, as the name of an edge or a face.
template <std::size_t kCorners>
std::array<int, kCorners> in_order(std::array<int, kCorners> corners) {
  std::ranges::sort(corners);
  return corners;
}

struct CellFace {
  std::size_t cell = 0;
  int opposite = 0;  ///< The corner of the cell that it lacks.

  /// Its corners, by their places in the cell.
  [[nodiscard]] std::array<int, 3> slots() const {
    return {(opposite + 1) % 4, (opposite + 2) % 4, (opposite + 3) % 4};
  }
  /// Its corners as nodes, ascending.
  [[nodiscard]] std::array<int, 3> name(const Tetrahedra& mesh) const;
  [[nodiscard]] Barycentric middle() const;
};

struct CellPlace {
  CellFace face;
  Barycentric at{};
};

/// The faces that belong to one cell only, in the order of their names.
std::vector<CellFace> surface_faces(const Tetrahedra& mesh);

/// Points out of the cell. Its length is the face's area, if it were stretched everywhere as it is here.
Vec3 area_vector(const Tetrahedra& mesh, const CellPlace& place);

/// A ball that holds a face.
struct FaceBall {
  Vec3 centre_m{};
  double radius_m = 0;
};
FaceBall ball_around(const Tetrahedra& mesh, const CellFace& face);

CellPlace nearest_on(const Tetrahedra& mesh, const CellFace& face, const Vec3& point_m);
CellPlace nearest_on(const Tetrahedra& mesh, const std::vector<CellFace>& faces, const Vec3& point_m);

}  // namespace chladni
