#include "readers/plans/appendages.hpp"

#include <algorithm>
#include <functional>

#include "readers/plans/geos.hpp"
#include "readers/plans/untangle.hpp"

namespace chladni {
namespace {

// An appendage is a stretch of the boundary that a disc of this radius cannot touch, and which goes farther
// than `reach` from wherever the disc can be.
std::optional<Polyline> cut_appendages(const Polyline& polygon, double radius, double reach,
                                       const std::function<bool(const Polyline&)>& is_wanted) {
  constexpr double kMostSteps = 20000;
  if (!(perimeter(polygon) < kMostSteps * radius / 4)) return std::nullopt;
  Polyline plain = simplified(as_ring(polygon), 0.01 * radius);
  plain.pop_back();
  const Polyline core = plain.size() < 3 ? Polyline{} : swept_by_disc(plain, radius);
  if (core.empty()) return std::nullopt;
  struct Step {
    Vec2 at;
    bool is_corner = false;
    bool is_touched = false;
  };
  SegmentIndex index({as_ring(core)});
  std::vector<Step> steps;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec2 to = polygon[(i + 1) % polygon.size()];
    const int count = 1 + static_cast<int>(4 * norm(to - polygon[i]) / radius);
    for (int step = 0; step < count; ++step) {
      const Vec2 at = mix(polygon[i], to, 1.0 * step / count);
      steps.push_back({at, step == 0, !index.near(at, 0.04 * radius).empty()});
    }
  }
  std::rotate(steps.begin(), std::ranges::find(steps, true, &Step::is_touched), steps.end());
  steps.push_back(Step(steps.front()));
  Polyline kept;
  bool has_cut = false;
  for (std::size_t first = 0, last = 1; last < steps.size(); first = last++) {
    Polyline part{steps[first].at, steps[last].at};
    while (!steps[last].is_touched && last + 1 < steps.size()) part.push_back(steps[++last].at);
    const bool cut =
        path_length(part) > 2 * reach && is_wanted(part) &&
        std::ranges::any_of(part, [&](Vec2 point) { return distance_to_boundary(core, point) > reach; });
    if (cut) steps[first].is_corner = steps[last].is_corner = has_cut = true;
    for (std::size_t i = first; i < (cut ? first + 1 : last); ++i) {
      if (steps[i].is_corner || i == 0) kept.push_back(steps[i].at);
    }
  }
  return has_cut && kept.size() >= 3 && is_simple(as_ring(kept)) ? std::optional(kept) : std::nullopt;
}

}  // namespace

std::optional<Polyline> without_hairs(const Polyline& polygon) {
  const double radius = inscribed_radius(polygon);
  return cut_appendages(polygon, 0.03 * radius, 0.5 * radius,
                        [radius](const Polyline& part) { return breadth(part) / 2 < 0.015 * radius; });
}

// A wedge is on average half as wide as its root, and a neck about as wide.
std::optional<Polyline> without_neck(const Polyline& polygon) {
  const double radius = inscribed_radius(polygon);
  return cut_appendages(polygon, 0.3 * radius, 1.8 * radius, [](const Polyline& part) {
    return breadth(part) / 2 > 0.58 * norm(part.back() - part.front());
  });
}

}  // namespace chladni
