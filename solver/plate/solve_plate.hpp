// A plate, alone or joined to a box, from its model to a body.
#pragma once

#include "solver/solve_model.hpp"

namespace chladni {

// As BodySolver describes them.
ModalBody solve_plate(const Model& model, const Workers& workers, const FindEarlier& earlier);
LowestModes solve_plate_lowest(const Model& model, std::span<const Model> variants, const Workers& workers);

}  // namespace chladni
