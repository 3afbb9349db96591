#pragma once

#include <vector>

#include "model/round_model.hpp"
#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

/// One mode of a wave, which goes as cos(harmonic * angle - phase).
struct Twin {
  double phase_rad = 0;
  double added_mass = 0;  ///< Over the modal mass.
};

/// The one or two modes of a wave. Added masses pin the pair's nodes and, to first order, load each on its
/// own.
std::vector<Twin> twins_of(const Waves& waves, const Wave& wave, const std::vector<AddedMass>& masses);

}  // namespace chladni
