// Ribs and bridges in a drawing. All may throw TooTangled.
#pragma once

#include <optional>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

struct DrawnBar {
  Polyline path;
  std::optional<double> width;  ///< If its edges are drawn.
};

/// The longest run that lines make, end to end across gaps of up to `tolerance`.
Polyline chain_path(std::vector<Polyline> lines, double tolerance);

/// A line as a bar. If it is the closed outline of a slender one, that bar's centre line and mean width. One
/// that `must_have_width` may be a stout box too.
DrawnBar bar_of(const Polyline& line, bool must_have_width = false);

/// Every bar that lines show, by a centre line, by an outline or by two straight edges, in the order drawn.
/// Edges are paired only if they are about `width` apart, where that is known.
std::vector<DrawnBar> find_bars(const std::vector<Polyline>& lines, std::optional<double> width);

}  // namespace chladni
