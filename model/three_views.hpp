// A surface's three views on one sheet.
#pragma once

#include <string>

#include "model/facet_tree.hpp"
#include "model/sketch.hpp"

namespace chladni {

/// The third-angle arrangement: the plan over the front, and the right side beside that.
class ThreeViews {
 public:
  /// `bounds_m` may reach beyond the tree's, by the bulges of curved facets.
  ThreeViews(const FacetTree& tree, const Bounds& bounds_m);

  /// In all three views. The name stands in the largest.
  void mark(const Vec3& place_m, const std::string& name);
  /// Where a place lies in one of kOrthographicViews.
  [[nodiscard]] Vec2 on_sheet(const Vec3& place_m, std::size_t view) const;
  [[nodiscard]] double gap_m() const { return 0.12 * bounds_m_.diagonal(); }

  Sketch sketch;

 private:
  [[nodiscard]] Affine placing(std::size_t view) const;

  Bounds bounds_m_;
};

}  // namespace chladni
