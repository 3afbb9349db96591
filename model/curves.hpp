// Curves as runs of short segments. Each function appends to a path that already holds the curve's start.
#pragma once

#include "model/geometry.hpp"

namespace chladni {

/// The arc that turns left by `sweep_rad` on its way to `end`.
void append_arc(Polyline& path, Vec2 end, double sweep_rad);

/// The circular arc through `middle` to `end`; a straight line if the three are in line.
void append_arc_through(Polyline& path, Vec2 middle, Vec2 end);

/// The natural cubic spline through the points, parametrised by the lengths of its chords.
void append_spline(Polyline& path, const Polyline& through);

}  // namespace chladni
