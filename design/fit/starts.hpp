// Where else a fit might start, since the targets can be paired with the modes in several ways.
#pragma once

#include <vector>

#include "design/fit/objective.hpp"

namespace chladni {

/// Tries the forecast all around its own coordinates, and gives the best for each of the few best pairings.
/// With `crossed`, it also tries what each paired mode gives by changing places with a neighbour.
std::vector<std::vector<double>> likely_starts(const Objective& objective,
                                               const std::vector<Unknown>& unknowns, const Forecast& forecast,
                                               bool crossed = false);

}  // namespace chladni
