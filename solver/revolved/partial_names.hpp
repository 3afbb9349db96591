#pragma once

#include "model/round_model.hpp"
#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

/// Counts each mode's nodal circles and labels it by its shape: "(m,n)", "torsion" or, on a body that is
/// shaped like a bell, the founder's name of the partial.
void name_partials(const Revolved& body, CircumferentialModes& modes);

}  // namespace chladni
