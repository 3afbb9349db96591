#pragma once

#include <vector>

#include "model/geometry.hpp"

namespace chladni {

struct Untangled {
  enum class Repair {
    kNone,
    kTrimmed,  ///< Small loops and overshooting ends are cut off.
    kSplit,  ///< It was several shapes, or the pieces of one out of order, joined by the jumps between them.
    kScribble  ///< Beyond repair. The line is then its outer boundary, if it has just one.
  };
  std::vector<Polyline> lines;
  Repair repair = Repair::kNone;
};

/// Mends a line that crosses itself, on a grid of this step.
Untangled untangle(const Polyline& line, double grid);

/// A polygon as a line that ends where it starts.
Polyline as_ring(Polyline polygon);

}  // namespace chladni
