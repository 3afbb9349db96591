#pragma once

#include <cstddef>
#include <vector>

#include "readers/plans/likeness.hpp"

namespace chladni {

/// Whether a figure of a plan is another with things attached: dimensions, braces that stand out, a neck or
/// other views. `nestings` tells how the plan's first figures lie in it, and only those are considered.
bool is_cluttered(const Plan& plan, std::size_t figure, const std::vector<Nesting>& nestings);

}  // namespace chladni
