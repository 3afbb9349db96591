#pragma once

#include <vector>

#include "meshing/mesh.hpp"

namespace chladni {

/// The area that one straight length of a bar is glued to.
struct Footprint {
  Polyline corners;
  Cover cover;
};

/// The bars as trapezia, mitred where they bend and square at their ends.
/// Throws InputError for a bar that bends too tightly for its width.
std::vector<Footprint> bar_footprints(const std::vector<Bar>& bars);

}  // namespace chladni
