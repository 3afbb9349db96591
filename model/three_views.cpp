#include "model/three_views.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/orthographic.hpp"

namespace chladni {

ThreeViews::ThreeViews(const FacetTree& tree, const Bounds& bounds_m) : bounds_m_(bounds_m) {
  const Vec3 size_mm = 1000 * bounds_m.size();
  sketch.caption = fmt::format("{:.4g} × {:.4g} × {:.4g} mm, from above, the front and the right", size_mm[0],
                               size_mm[1], size_mm[2]);
  const std::array<LineDrawing, 3> drawings = draw_views(tree);
  for (std::size_t view = 0; view < drawings.size(); ++view) {
    for (const auto& [lines, ink] : {std::pair(&drawings[view].hidden, Sketch::Ink::kHiddenEdge),
                                     {&drawings[view].seen, Sketch::Ink::kEdge}}) {
      sketch.shapes.push_back({{}, ink});
      for (const Polyline& line : *lines) sketch.shapes.back().paths.push_back(placing(view)(line));
    }
  }
}

Affine ThreeViews::placing(std::size_t view) const {
  const Vec3 size_m = bounds_m_.size();
  const std::array<Vec2, 3> origins{{{0, size_m[2] + gap_m()}, {0, 0}, {size_m[0] + gap_m(), 0}}};
  return Affine::moved(origins.at(view) - kOrthographicViews.at(view)(bounds_m_.low));
}

Vec2 ThreeViews::on_sheet(const Vec3& place_m, std::size_t view) const {
  return placing(view)(kOrthographicViews.at(view)(place_m));
}

void ThreeViews::mark(const Vec3& place_m, const std::string& name) {
  const auto area_m2 = [this](const OrthographicView& view) {
    return view(bounds_m_.size()).x * view(bounds_m_.size()).y;
  };
  const std::size_t largest =
      std::ranges::max_element(kOrthographicViews, {}, area_m2) - kOrthographicViews.begin();
  for (std::size_t view = 0; view < kOrthographicViews.size(); ++view)
    sketch.marks.push_back({on_sheet(place_m, view), view == largest ? name : ""});
}

}  // namespace chladni
