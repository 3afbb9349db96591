// What a drawing's lines enclose, and the repairs on the way there.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

struct Chained {
  std::vector<Polyline> polygons;
  double widest_gap = 0;
};

/// Joins open lines whose ends lie within `tolerance` of one another, and walks around the outside of each
/// connected figure. Loose ends, and lines across a figure, are left out.
Chained chain_loops(const std::vector<Polyline>& lines, double tolerance);

/// The longest run that such lines make, end to end.
Polyline chain_path(std::vector<Polyline> lines, double tolerance);

/// A polygon without its small loops and spikes; empty if that would take over a tenth of its area.
std::optional<Polyline> untangle_polygon(Polyline polygon);

/// Some programs write several shapes as one line, joined by the jumps between them. This returns the closed
/// shapes of an open line and, if it crosses itself, the sides that remain without those jumps. It returns
/// nothing for a scribble.
std::vector<Polyline> split_jumps(const Polyline& line);

struct Figures {
  std::vector<Polyline> polygons;    ///< Simple, the largest first.
  std::vector<std::string> repairs;  ///< What was mended or left out, as sentences without a subject.
};

Figures find_figures(const std::vector<Polyline>& lines);

}  // namespace chladni
