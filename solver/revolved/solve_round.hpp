// Solids of revolution and drums, from their model to a body.
#pragma once

#include "solver/solve_model.hpp"

namespace chladni {

// As BodySolver describes them.
ModalBody solve_round(const Model& model, const Workers& workers, const FindEarlier& earlier);
LowestModes solve_round_lowest(const Model& model, std::span<const Model> variants, const Workers& workers);

}  // namespace chladni
