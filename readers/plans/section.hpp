// Finding the axis of a body of revolution in a drawing of its section.
#pragma once

#include <optional>

#include "readers/plans/figures.hpp"

namespace chladni {

/// Whether the axis is more likely on the right of a half section than on its left. `is_open` tells that the
/// body does not reach its axis.
bool is_left_half(const Polyline& section, bool is_open);

/// Whether it shows both walls of a hollow body, alike to either side of its middle.
bool is_whole_section(const Polyline& section);

/// The part to the right of x = `axis`.
Polyline right_of(const Polyline& section, double axis);

/// The x of the longest upright centre line that stands beside a section, or in the middle of a whole one.
std::optional<double> drawn_axis(const Plan& plan, const Polyline& section);

}  // namespace chladni
