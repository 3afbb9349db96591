#pragma once

#include <vector>

#include "model/round_model.hpp"
#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

/// One member of a doublet, which goes as cos(harmonic * angle - phase).
struct DoubletMember {
  double phase_rad = 0;
  double added_mass = 0;  ///< Over the modal mass.
};

/// Two members, or one at harmonic 0. Added masses pin their nodes and, to first order, load each on its
/// own.
std::vector<DoubletMember> doublet_of(const CircumferentialModes& modes, const CircumferentialMode& mode,
                                      const std::vector<AddedMass>& masses);

}  // namespace chladni
