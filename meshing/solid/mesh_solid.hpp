#pragma once

#include "model/solid_model.hpp"
#include "model/tetrahedra.hpp"

namespace chladni {

/// The coarsest mesh that follows the shape well and has no edges much longer than `largest_m`, with the
/// groups that the model's regions name. A solid that came as a volume mesh keeps that. The same model always
/// gives the same mesh. Throws InputError if it cannot be meshed, or would have over `most_cells`.
Tetrahedra mesh_solid(const SolidModel& solid, double largest_m, double most_cells);

}  // namespace chladni
