// Drawings of a surface along the axes.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "model/facet_tree.hpp"

namespace chladni {

struct OrthographicView {
  std::string_view name;
  std::size_t across = 0;  ///< The axis that points right.
  std::size_t up = 0;
  Vec3 to_eye{};

  [[nodiscard]] Vec2 operator()(const Vec3& point) const { return {point[across], point[up]}; }
};

inline constexpr std::array<OrthographicView, 3> kOrthographicViews{{
    {"from above (x, y)", 0, 1, {0, 0, 1}},
    {"from the front (x, z)", 0, 2, {0, -1, 0}},
    {"from the right (y, z)", 1, 2, {1, 0, 0}},
}};

/// The outlines and sharp edges of a surface, which need not be closed.
struct LineDrawing {
  std::vector<Polyline> seen;
  std::vector<Polyline> hidden;
};

/// One for each of kOrthographicViews.
std::array<LineDrawing, 3> draw_views(const FacetTree& tree);

}  // namespace chladni
