#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

using Corners = std::array<int, 3>;

/// Fewer triangles for the same surface, among about `most_points` of its points. Those lie evenly, so that
/// they can carry a mode's shape, and keep to borders and creases. Neighbours must share their points.
std::vector<Corners> simplify_surface(const std::vector<Vec3>& points, std::vector<Corners> triangles,
                                      std::size_t most_points);

}  // namespace chladni
