#include "readers/plans/likeness.hpp"

#include <algorithm>

#include "readers/plans/geos.hpp"
#include "readers/plans/untangle.hpp"

namespace chladni {

Polyline points_around(const Polyline& polygon, std::size_t count) {
  const double step = perimeter(polygon) / static_cast<double>(count);
  Polyline points;
  double ahead = step / 2;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec2 to = polygon[(i + 1) % polygon.size()];
    const double length = norm(to - polygon[i]);
    for (; ahead < length && points.size() < count; ahead += step)
      points.push_back(mix(polygon[i], to, ahead / length));
    ahead -= length;
  }
  return points;
}

bool boxes_meet(const Box& a, const Box& b) {
  return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

bool is_rectangle(const Figure& figure) {
  const Vec2 size = figure.box.high - figure.box.low;
  return figure.area > 0.97 * size.x * size.y;
}

bool is_oval(const Figure& figure) {
  const Vec2 radii = 0.5 * (figure.box.high - figure.box.low);
  return std::ranges::all_of(points_around(figure.outline, 48), [&](Vec2 point) {
    const Vec2 offset = point - figure.box.low - radii;
    return std::abs(norm({offset.x / radii.x, offset.y / radii.y}) - 1) < 0.04;
  });
}

bool is_circle(const Figure& figure) {
  const Vec2 size = figure.box.high - figure.box.low;
  return std::abs(size.x - size.y) < 0.04 * size.x && is_oval(figure);
}

bool is_curved(const Figure& figure) {
  return simplified(as_ring(figure.outline), 2e-3 * figure.box.diagonal()).size() > 12;
}

bool is_accidental(const Figure& figure) {
  return figure.is_noded() && figure.used_share < 0.6 && !is_curved(figure);
}

bool is_bar(const Figure& figure, double body_breadth) {
  const double strip_length = perimeter(figure.outline) / 2;
  if (strip_length > 0.6 * body_breadth && strip_length * strip_length > 22 * figure.area)
    return inscribed_radius(figure.outline) < 0.05 * body_breadth;
  const Polyline corners = narrowest_rectangle(figure.outline);
  const double length = norm(corners[1] - corners[0]);
  const double width = norm(corners[2] - corners[1]);
  return length > 0.15 * body_breadth && length > 3.5 * width && figure.area > 0.7 * length * width &&
         simplified(as_ring(figure.outline), 0.02 * width).size() <= 8;
}

bool is_sheet(const Figure& figure, double unit_m) {
  // ISO A4 to A0, and ANSI A to E.
  constexpr std::array<Vec2, 10> kPapersMm{{{297, 210},
                                            {420, 297},
                                            {594, 420},
                                            {841, 594},
                                            {1189, 841},
                                            {279.4, 215.9},
                                            {431.8, 279.4},
                                            {558.8, 431.8},
                                            {863.6, 558.8},
                                            {1117.6, 863.6}}};
  const Vec2 size_mm = 1000 * unit_m * (figure.box.high - figure.box.low);
  const Vec2 lying{std::max(size_mm.x, size_mm.y), std::min(size_mm.x, size_mm.y)};
  return std::ranges::any_of(kPapersMm, [lying](Vec2 paper) {
    return norm(paper - lying) < 0.8 || norm(paper - lying - Vec2{20, 20}) < 0.8;
  });
}

Nesting nesting_of(const Figure& inner, const Figure& outer) {
  constexpr std::size_t kSamples = 100;
  const double slack = 1.5e-3 * outer.box.diagonal();
  if (inner.area > outer.area ||
      std::min({inner.box.low.x - outer.box.low.x, inner.box.low.y - outer.box.low.y,
                outer.box.high.x - inner.box.high.x, outer.box.high.y - inner.box.high.y}) < -4 * slack)
    return {};
  const double band = 0.08 * breadth(outer.outline);
  Nesting nesting{true};
  double beside = 0;
  for (const Vec2 point : points_around(inner.outline, kSamples)) {
    const double distance = distance_to_boundary(outer.outline, point);
    if (distance > 4 * slack && !contains(outer.outline, point)) return {};
    nesting.touching += distance <= slack ? 1.0 / kSamples : 0;
    beside += distance <= band ? 1.0 / kSamples : 0;
  }
  const Vec2 shrunk = (outer.box.high - outer.box.low) - (inner.box.high - inner.box.low);
  nesting.follows = beside > 0.75 && inner.area > 0.5 * outer.area && nesting.touching < 0.5 &&
                    std::max(shrunk.x, shrunk.y) < 0.25 * outer.box.diagonal();
  return nesting;
}

}  // namespace chladni
