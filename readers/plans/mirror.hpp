// Making a whole drawing of a half.
#pragma once

#include <optional>
#include <vector>

#include "model/plan_view.hpp"
#include "readers/plans/figures.hpp"

namespace chladni {

struct StraightSide {
  /// Why it may be a mirror line.
  enum class Sign { kNone, kLooseLine, kGap, kCentreLine };
  MirrorLine line;
  Sign sign = Sign::kNone;
};

/// The side along which a figure is most likely cut in half; empty if none is straight and long enough.
std::optional<StraightSide> straight_side(const Plan& plan, const Figure& figure);

/// The same line, turned if need be so that most of the points lie on its left.
MirrorLine facing_most(const MirrorLine& line, const Polyline& points);

/// What lies to the left of the mirror line, and its image. What lies on the line itself is kept only if
/// asked for.
std::vector<DrawnLine> mirrored(const std::vector<DrawnLine>& lines, const MirrorLine& mirror,
                                bool keep_lines_on_it);

}  // namespace chladni
