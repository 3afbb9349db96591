// Curves as runs of short segments. Each `append` adds to a path that already holds the curve's start.
#pragma once

#include "model/geometry.hpp"

namespace chladni {

/// The arc that turns left by `sweep_rad` on its way to `end`.
void append_arc(Polyline& path, Vec2 end, double sweep_rad);

/// The circular arc through `middle` to `end`; a straight line if the three are in line.
void append_arc_through(Polyline& path, Vec2 middle, Vec2 end);

/// The natural cubic spline through the points, parametrised by the lengths of its chords.
void append_spline(Polyline& path, const Polyline& through);

/// The same on its own, leaving and arriving along these directions unless they are zero.
Polyline clamped_spline(Polyline through, Vec2 start, Vec2 end);

/// The same without a corner, through points whose last is the first.
Polyline periodic_spline(const Polyline& through);

/// The Bezier curve of these control points, the first of which is its start.
void append_bezier(Polyline& path, const Polyline& controls);

/// A part of the unit circle, with both its ends.
Polyline unit_arc(double from_rad, double sweep_rad);

/// A rational B-spline.
struct Nurbs {
  std::size_t degree = 0;
  Polyline controls;
  std::vector<double> weights;
  std::vector<double> knots;

  [[nodiscard]] bool is_sound() const;
  /// With both its ends.
  [[nodiscard]] Polyline sample() const;
};

}  // namespace chladni
