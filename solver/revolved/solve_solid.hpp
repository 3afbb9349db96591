#pragma once

#include "model/round_model.hpp"
#include "solver/revolved/circumferential_modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The rigid and elastic modes of a solid in vacuum, without its added masses: at least those of the request,
/// which may be none. Throws InputError for a job that is too large.
CircumferentialModes solve_solid(const Revolved& body, const ModeRequest& request, const Workers& workers);

}  // namespace chladni
