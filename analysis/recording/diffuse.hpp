#pragma once

#include <vector>

#include "analysis/recording/pole.hpp"

namespace chladni {

/// Seeded poles that sound like what dies away in a residual without being partials: the knock of the blow,
/// the modes that lie too close to part, and the room. In each third octave they have its energy and mean
/// time, less the steady noise. No band gets more than the model lacks of the whole.
std::vector<Pole> imitate_residual(const Signals& residual, const Signals& whole, const Signals& model,
                                   double rate_hz);

}  // namespace chladni
