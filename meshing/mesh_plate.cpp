#include "meshing/mesh_plate.hpp"

#include <algorithm>
#include <stdexcept>

#include "meshing/footprint.hpp"
#include "meshing/grading.hpp"
#include "meshing/outline.hpp"
#include "meshing/quadrangulate.hpp"
#include "meshing/triangulate.hpp"

namespace chladni {
namespace {

// Gmsh can fail quietly, so the mesh must prove that it fills the outline once, without cracks.
bool fills_outline(const Mesh& mesh, double snap_m) {
  double area = 0;
  double length = 0;
  double wanted_length = 0;
  for (const Quad& cell : mesh.cells) {
    const std::array<Vec2, 4> corners{mesh.vertices[cell.vertices[0]], mesh.vertices[cell.vertices[1]],
                                      mesh.vertices[cell.vertices[2]], mesh.vertices[cell.vertices[3]]};
    if (!is_convex(corners, 1e-7)) return false;
    area += signed_area({corners.begin(), corners.end()});
  }
  for (const Loop& loop : mesh.loops) {
    area -= signed_area(loop.points);
    wanted_length += perimeter(loop.points);
  }
  for (const BoundarySide& side : boundary_sides(mesh))
    length += norm(mesh.vertices[side.to] - mesh.vertices[side.from]);
  const double slack = std::max(snap_m, 1e-9 * wanted_length);
  return std::abs(area) <= slack * wanted_length && std::abs(length - wanted_length) <= 20 * slack;
}

}  // namespace

Mesh mesh_plate(const Plate& plate, const MeshSizes& sizes) {
  const std::vector<Loop> loops = simplify_loops(plate.loops);
  const std::vector<Footprint> footprints = bar_footprints(plate.bars);
  double finest = breadth(loops.front().points) / 20;
  for (const Bar& bar : plate.bars) finest = std::min(finest, bar.width_m);

  std::string failure = "the cells did not fill the outline";
  // Bars that graze an edge or each other leave slivers, which snapping removes. Where one distance happens
  // to match a gap in the drawing, another succeeds.
  for (const double snap_share : {4e-3, 1e-3, 1.3e-2, 0.0}) {
    const double snap_m = snap_share * finest;
    try {
      Mesh mesh = quadrangulate(triangulate(loops, footprints, 2 * sizes.cell_m, snap_m));
      mesh.loops = loops;
      if (!fills_outline(mesh, snap_m)) continue;
      // Refinement only adds accuracy, so a step that would spoil a sliver is left out.
      Mesh finer = mesh;
      grade_corners(finer, sizes.corner_levels);
      if (fills_outline(finer, snap_m)) mesh = finer;
      if (sizes.edge_layer_m > 0) {
        finer = mesh;
        line_free_edges(finer, sizes.edge_layer_m);
        if (fills_outline(finer, snap_m)) mesh = finer;
      }
      return mesh;
    } catch (const std::runtime_error& error) {
      failure = error.what();
    }
  }
  throw std::runtime_error("meshing failed: " + failure +
                           ". Look for features that almost touch, and move them apart");
}

}  // namespace chladni
