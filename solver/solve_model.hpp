#pragma once

#include "solver/body_solver.hpp"

namespace chladni {

/// A model's bare body. Throws InputError for one that cannot be solved.
ModalBody solve_model(const Model& model, const Workers& workers, const FindEarlier& earlier = {});

/// Only the lowest `count` frequencies.
LowestModes solve_lowest(Model model, int count, std::span<const Model> variants, const Workers& workers);

}  // namespace chladni
