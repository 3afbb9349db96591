// Meshes of quadrilaterals with labelled regions, of a plate and of a profile.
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

struct MeshSizes {
  double cell_m = 0;
  double edge_layer_m = 0;  ///< The width of the row of cells along free edges; 0 for none.
  int corner_levels = 0;    ///< Rings of ever smaller cells around singular corners.
};

/// Throws InputError for a bar that cannot be drawn, and std::runtime_error if no valid mesh is found.
Mesh mesh_plate(const Plate& plate, const MeshSizes& sizes);

/// Meshes the section of a body of revolution. `plies` share out its range of radii; where there are several,
/// each region's one cover names its ply. Throws std::runtime_error if no valid mesh is found.
Mesh mesh_profile(const Loop& profile, const std::vector<Ply>& plies, double cell_m);

}  // namespace chladni
