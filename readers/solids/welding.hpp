#pragma once

#include <span>
#include <vector>

#include "model/facets.hpp"

namespace chladni {

/// For each point, the first one within a gap of it, which may be itself. The gap must be above 1e-9 of the
/// points' extent.
std::vector<int> first_within(std::span<const Vec3> points, double gap);

/// Makes facets share the corners and edges that they have in common but for rounding, and drops those
/// without breadth.
void weld_facets(Facets& surface);

}  // namespace chladni
