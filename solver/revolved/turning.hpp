#pragma once

#include "meshing/mesh.hpp"
#include "model/round_model.hpp"
#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

/// Fills in the patches of a solid and each mode's `removal_cents`. Turning a layer off a free surface takes
/// away the strain energy and the mass that lay in it (Hadamard's formula). A held surface is given zero.
void add_removal(const Revolved& body, const Mesh& mesh, CircumferentialModes& modes);

}  // namespace chladni
