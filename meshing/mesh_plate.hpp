#pragma once

#include "meshing/mesh.hpp"
#include "model/model.hpp"

namespace chladni {

struct MeshSizes {
  double cell_m = 0;
  double edge_layer_m = 0;  ///< The width of the row of cells along free edges; 0 for none.
  int corner_levels = 0;    ///< Rings of ever smaller cells around singular corners.
};

/// Throws InputError for a bar that cannot be drawn, and std::runtime_error if no valid mesh is found.
Mesh mesh_plate(const Plate& plate, const MeshSizes& sizes);

}  // namespace chladni
