#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "model/model.hpp"

namespace chladni {

/// One bar lying over a region, and the direction of its grain there.
struct Cover {
  std::size_t bar = 0;
  double grain_rad = 0;
};

/// A part of the plate under one set of bars; none on the bare panel.
using Region = std::vector<Cover>;

struct Quad {
  std::array<int, 4> vertices{};  ///< Anticlockwise.
  std::size_t region = 0;
};

/// Convex, straight-sided quadrilaterals whose sides follow the outline and the sides of every bar.
struct Mesh {
  std::vector<Vec2> vertices;
  std::vector<Quad> cells;
  std::vector<Region> regions;
  std::vector<Loop> loops;  ///< The boundary as meshed, without the points that made no difference.
};

/// A side of a cell that lies on the boundary, with the plate on its left.
struct BoundarySide {
  int from = 0;
  int to = 0;
  std::size_t loop = 0;
  std::size_t segment = 0;
};

std::vector<BoundarySide> boundary_sides(const Mesh& mesh);

/// Gmsh can fail quietly, so a mesh must prove that it fills its loops once, without cracks.
bool fills_outline(const Mesh& mesh, double snap_m);

/// Whether four points, anticlockwise, turn left at every corner by at least `least_sine`.
bool is_convex(const std::array<Vec2, 4>& corners, double least_sine = 0);

}  // namespace chladni
