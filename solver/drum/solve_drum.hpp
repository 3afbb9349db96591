// A drum's modes, harmonic by harmonic.
#pragma once

#include <vector>

#include "model/round_model.hpp"
#include "solver/drum/cavity.hpp"
#include "solver/drum/drum_basis.hpp"
#include "solver/revolved/circumferential_modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

// One harmonic of a drum with its air. The outer air's mass depends on the frequency, so each mode is sought
// where an eigenvalue meets the frequency at which that mass is taken.

struct OuterMass {
  std::vector<double> frequency_hz;  ///< Ascending from zero, with straight lines between them.
  std::vector<MatrixXd> mass;        ///< For each radian. Empty in vacuum.
};

/// The modes up to the last of those frequencies. Rigid motions of the drum and free flows of its air are
/// left out.
std::vector<CircumferentialMode> loaded_modes(int harmonic, const Motions& motions,
                                              const CavityResponse& cavity, const OuterMass& outer,
                                              const Air& air, std::size_t heads, double lowest_hz);

/// The modes of a drum's heads, shell and air together: at least those of the request, which may be none.
/// Throws InputError for a job that is too large.
CircumferentialModes solve_drum(const Drum& drum, const ModeRequest& request, const Air& air,
                                const Workers& workers);

}  // namespace chladni
