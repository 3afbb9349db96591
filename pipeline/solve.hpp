// From a model to a playable body. This call alone links the solver.
#pragma once

#include <filesystem>

#include "body/modal_body.hpp"
#include "model/model.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// Solves a model and mounts its instrument. The modes in the database `reuse` are taken if its body is the
/// same. To cancel, throw from the workers' progress. Throws InputError.
ModalBody solve(const Model& model, const Workers& workers, const std::filesystem::path& reuse = {});

}  // namespace chladni
