#pragma once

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

}  // namespace chladni
