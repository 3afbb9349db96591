#include "meshing/mesh.hpp"

#include <algorithm>
#include <stdexcept>

#include "meshing/outline.hpp"
#include "meshing/steps.hpp"

namespace chladni {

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
