// Repairs to drawn lines that cross themselves.
#pragma once

#include <optional>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

/// A polygon without its small loops and spikes; empty if that would take over a tenth of its area.
std::optional<Polyline> untangle_polygon(Polyline polygon);

/// Some programs write several shapes as one line, joined by the jumps between them. This returns the closed
/// shapes of an open line and, if it crosses itself, the sides that remain without those jumps. It returns
/// nothing for a scribble.
std::vector<Polyline> split_jumps(const Polyline& line);

}  // namespace chladni
