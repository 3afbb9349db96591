// Finding the axis of a body of revolution in a drawing of its section.
#pragma once

#include <optional>

#include "readers/plans/figures.hpp"

namespace chladni {

/// Whether the axis is more likely on the right of a half section than on its left. `is_open` tells that the
/// body does not reach its axis.
bool is_left_half(const Polyline& section, bool is_open);

/// Whether it is alike to either side of its middle.
bool is_symmetric(const Polyline& section);
/// Whether it fills under half of its box, as a bell's wall does and a ring's does not.
bool is_hollow(const Polyline& section);

/// The part to the right of x = `axis`.
Polyline right_of(const Polyline& section, double axis);

/// The x of an upright centre line that stands beside a section or in the middle of a whole one, or else of
/// the line between it and its image.
std::optional<double> drawn_axis(const Plan& plan, const Polyline& section);

}  // namespace chladni
