#pragma once

#include "model/model.hpp"
#include "solver/solution.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The whole solve: the modes in vacuum, then `complete_solution`.
Solution solve_model(const Model& model, const Workers& workers);

/// Adds losses, air, ports, radiation and the instrument to modes that bear the model's fingerprint.
Solution complete_solution(const Model& model, Modes modes, const Workers& workers);

}  // namespace chladni
