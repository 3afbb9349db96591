// How far up a spectrum a request for modes reaches.
#pragma once

#include "model/model.hpp"
#include "solver/eigen/spectrum.hpp"

namespace chladni {

/// Converting one figure into the other would round it, and miss the count that the spectrum has kept for it.
struct Band {
  double top_hz = 0;
  double bound = 0;  ///< The eigenvalue.
};

/// By inertia counts that start from a guess.
Band find_band(Spectrum& spectrum, const ModeRequest& request, Index rigid_modes, double guess_hz);

/// Throws InputError if there are none in the band.
Index count_elastic(Spectrum& spectrum, const Band& band, const ModeRequest& request, Index rigid_modes);

}  // namespace chladni
