#include "readers/plans/section.hpp"

#include <algorithm>

#include "model/affine.hpp"
#include "readers/plans/likeness.hpp"

namespace chladni {
namespace {

double filled_share(const Polyline& section) {
  const Box box = bounding_box(section);
  return std::abs(signed_area(section)) / ((box.high.x - box.low.x) * (box.high.y - box.low.y));
}

}  // namespace

// A wall meets its axis in an upright edge, and runs level there. A bell, being drawn mouth down, is highest
// there too.
bool is_left_half(const Polyline& section, bool is_open) {
  const Box box = bounding_box(section);
  const Vec2 size = box.high - box.low;
  const auto strip = [&](bool on_right, double share) {
    const Polyline part = on_right ? right_of(section, box.high.x - share * size.x)
                                   : right_of(Affine::scaled(-1, 1)(section), -box.low.x - share * size.x);
    return part.empty() ? box : bounding_box(part);
  };
  const auto height = [](const Box& part) { return part.high.y - part.low.y; };
  const auto is_upright = [&](bool on_right) {
    return height(strip(on_right, 1e-3)) > 0.6 * height(strip(on_right, 1e-2));
  };
  const auto vote = [](bool for_right, bool for_left) { return (for_right ? 1 : 0) - (for_left ? 1 : 0); };
  const int edge = vote(is_upright(true), is_upright(false));
  if (size.y < 0.6 * size.x || filled_share(section) > 0.4) return false;
  const Box left = strip(false, 0.25);
  const Box right = strip(true, 0.25);
  const int level = vote(height(left) > 1.3 * height(right), height(right) > 1.3 * height(left));
  const int crown =
      vote(right.high.y > left.high.y + 0.2 * size.y, left.high.y > right.high.y + 0.2 * size.y);
  return is_open ? level > 0 && crown > 0 && edge > 0 : 2 * edge + 2 * level + crown > 0;
}

bool is_whole_section(const Polyline& section) {
  const Box box = bounding_box(section);
  return filled_share(section) < 0.5 && std::ranges::all_of(points_around(section, 100), [&](Vec2 point) {
           return distance_to_boundary(section, {box.low.x + box.high.x - point.x, point.y}) <
                  0.01 * box.diagonal();
         });
}

Polyline right_of(const Polyline& section, double axis) {
  Polyline part;
  Vec2 before = section.back();
  for (const Vec2 point : section) {
    if ((before.x < axis && point.x > axis) || (before.x > axis && point.x < axis))
      part.push_back({axis, std::lerp(before.y, point.y, (axis - before.x) / (point.x - before.x))});
    if (point.x >= axis) part.push_back(point);
    before = point;
  }
  return part;
}

std::optional<double> drawn_axis(const Plan& plan, const Polyline& section) {
  const Box box = bounding_box(section);
  const double slack = 5e-3 * box.diagonal();
  std::optional<double> axis;
  double longest = 0.8 * (box.high.y - box.low.y);
  for (const PlanLine& line : plan.lines) {
    const Box extent = bounding_box(line.points);
    const double x = extent.low.x;
    if (line.purpose != Purpose::kAxis || extent.high.x - x > 0.1 * slack || extent.diagonal() <= longest ||
        extent.low.y > box.high.y || extent.high.y < box.low.y)
      continue;
    const bool halves_it = std::abs(x - (box.low.x + box.high.x) / 2) < slack && is_whole_section(section);
    if (x > box.low.x + slack && x < box.high.x - slack && !halves_it) continue;
    axis = x;
    longest = extent.diagonal();
  }
  return axis;
}

}  // namespace chladni
