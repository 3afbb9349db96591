#pragma once

#include "model/model.hpp"
#include "solver/round_solution.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The whole solve of a model of bodies of revolution, with its instrument.
RoundSolution solve_round_model(const Model& model, const Workers& workers);

}  // namespace chladni
