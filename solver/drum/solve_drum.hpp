#pragma once

#include "model/round_model.hpp"
#include "solver/revolved/circumferential_modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The modes of a drum's heads, shell and air together: at least those of the request, which may be none.
/// Throws InputError for a job that is too large.
CircumferentialModes solve_drum(const Drum& drum, const ModeRequest& request, const Air& air,
                                const Workers& workers);

}  // namespace chladni
