// Telling the frame of a sheet from a rectangular plate.
#pragma once

#include <cstddef>
#include <vector>

#include "readers/plans/likeness.hpp"

namespace chladni {

enum class Framing { kNone, kDoubtful, kSure };

/// Whether a figure is a frame, by its name, its size and what is in it. `nestings[outer][inner]` and
/// `cluttered` describe the plan's first figures, and only those are considered.
Framing framing_of(const Plan& plan, std::size_t figure, const std::vector<std::vector<Nesting>>& nestings,
                   const std::vector<bool>& cluttered);

/// Whether, by its nestings, a figure has a closed shape standing free in it.
bool holds_something(const Plan& plan, const std::vector<Nesting>& nestings);

}  // namespace chladni
