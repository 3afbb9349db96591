#include "readers/plans/section.hpp"

#include <algorithm>
#include <span>

#include "model/affine.hpp"
#include "readers/plans/likeness.hpp"

namespace chladni {
namespace {

double filled_share(const Polyline& section) {
  const Box box = bounding_box(section);
  return std::abs(signed_area(section)) / ((box.high.x - box.low.x) * (box.high.y - box.low.y));
}

bool is_image_of(const Polyline& section, const Polyline& other, double axis) {
  const double slack = 0.01 * bounding_box(section).diagonal();
  return std::ranges::all_of(points_around(section, 100), [&](Vec2 point) {
    return distance_to_boundary(other, {2 * axis - point.x, point.y}) < slack;
  });
}

// Between a section and its image, as of a bell with an open crown.
std::optional<double> axis_between_halves(const Plan& plan, const Polyline& section) {
  constexpr std::size_t kMostTried = 12;
  const Box box = bounding_box(section);
  for (const Figure& other : std::span(plan.figures).first(std::min(kMostTried, plan.figures.size()))) {
    const double axis = (box.low.x + other.box.high.x) / 2;
    if ((axis <= box.low.x || axis >= box.high.x) && is_image_of(section, other.outline, axis) &&
        (!is_symmetric(section) || std::abs(axis) < 1e-3 * box.diagonal()))
      return axis;
  }
  return std::nullopt;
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

bool is_symmetric(const Polyline& section) {
  const Box box = bounding_box(section);
  return is_image_of(section, section, (box.low.x + box.high.x) / 2);
}

bool is_hollow(const Polyline& section) { return filled_share(section) < 0.5; }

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
    if (extent.high.x - x > 0.1 * slack || extent.diagonal() <= longest || extent.low.y > box.high.y ||
        extent.high.y < box.low.y)
      continue;
    const bool halves_it =
        std::abs(x - (box.low.x + box.high.x) / 2) < slack && is_hollow(section) && is_symmetric(section);
    const bool is_beside = x <= box.low.x + slack || x >= box.high.x - slack;
    const bool grazes_it = is_hollow(section) &&
                           std::min(std::abs(x - box.low.x), std::abs(x - box.high.x)) < slack &&
                           extent.low.y < box.low.y - slack && extent.high.y > box.high.y + slack;
    const bool is_at_lip =
        std::abs(x - (is_left_half(section, false) ? box.low.x : box.high.x)) < slack && is_hollow(section);
    if (is_at_lip) continue;
    if (!halves_it && !grazes_it && !(is_beside && line.purpose == Purpose::kAxis)) continue;
    axis = x;
    longest = extent.diagonal();
  }
  return axis ? axis : axis_between_halves(plan, section);
}

}  // namespace chladni
