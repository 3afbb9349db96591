#include "readers/plans/choose_holes.hpp"

#include <algorithm>
#include <set>

#include "readers/plans/geos.hpp"
#include "readers/plans/likeness.hpp"
#include "readers/plans/untangle.hpp"

namespace chladni {
namespace {

// Not those that lines enclose by chance. The largest come first.
std::vector<std::size_t> deliberate_figures(const Plan& plan) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < plan.figures.size(); ++i) {
    const Figure& figure = plan.figures[i];
    if (figure.closure <= Figure::Closure::kTrimmed && figure.gap_share < 0.1 && figure.used_share > 0.7)
      found.push_back(i);
  }
  std::ranges::stable_sort(found, std::greater<>(), [&plan](std::size_t i) { return plan.figures[i].area; });
  return found;
}

// Beside those of the body and the figures in it, and a centre line or two. Inner figures that cross count
// too.
bool has_other_lines(const Plan& plan, std::size_t body, const std::vector<std::size_t>& inner) {
  std::set<std::optional<std::size_t>> used(plan.figures[body].side_lines.begin(),
                                            plan.figures[body].side_lines.end());
  for (const std::size_t i : inner)
    used.insert(plan.figures[i].side_lines.begin(), plan.figures[i].side_lines.end());
  int others = 0;
  for (std::size_t line = 0; line < plan.lines.size(); ++line) {
    if (!used.contains(line) && plan.lines[line].purpose != Purpose::kAxis && ++others > 2) return true;
  }
  return std::ranges::any_of(plan.figures, [](const Figure& figure) {
    return figure.closure == Figure::Closure::kMerged && figure.used_share > 0.7;
  });
}

// Tracing a scan makes a figure of each white space, a line's width from the next.
std::vector<std::size_t> traced_cells(const Plan& plan, const std::vector<std::size_t>& inner,
                                      double line_width) {
  constexpr std::size_t kSamples = 20;
  std::vector<Polyline> rings;
  for (const Figure& figure : plan.figures)
    rings.push_back(figure.closure <= Figure::Closure::kCompound ? as_ring(figure.outline) : Polyline{});
  SegmentIndex index(rings);
  std::vector<std::size_t> cells;
  for (const std::size_t i : inner) {
    const auto has_neighbour = [&](Vec2 point) {
      return std::ranges::any_of(index.near(point, line_width), [&](const SegmentIndex::Segment* segment) {
        const Vec2 foot =
            mix(segment->from, segment->to, nearest_fraction(segment->from, segment->to, point));
        return segment->line != i && norm(foot - point) > 1e-2 * line_width &&
               !contains(plan.figures[i].outline, foot) &&
               !contains(plan.figures[segment->line].outline, point);
      });
    };
    if (plan.figures[i].purpose != Purpose::kHole &&
        4 * std::ranges::count_if(points_around(plan.figures[i].outline, kSamples), has_neighbour) >=
            long{kSamples})
      cells.push_back(i);
  }
  return cells;
}

// The contours of an arching lie one within another, and the outermost covers much of the plate.
bool is_contour(const Plan& plan, std::size_t figure, const std::vector<std::size_t>& inner,
                const Figure& outline) {
  const Figure& own = plan.figures[figure];
  if (own.area < 0.02 * outline.area || own.purpose == Purpose::kHole || is_circle(own)) return false;
  const auto is_wide = [&](const Figure& one) {
    return one.area > 0.25 * outline.area && !nesting_of(one, outline).follows;
  };
  const auto holds_own = [&](std::size_t i) {
    return lies_clear_in(own, plan.figures[i]) && is_wide(plan.figures[i]);
  };
  const auto is_held = [&](std::size_t i) {
    return plan.figures[i].area > 0.08 * outline.area && lies_clear_in(plan.figures[i], own);
  };
  return std::ranges::count_if(inner, holds_own) >= (own.area > 0.08 * outline.area ? 1 : 2) ||
         (is_wide(own) && std::ranges::any_of(inner, is_held));
}

// Nothing is drawn in a hole, but for lettering. So of a rosette's rings the hole is the
// innermost.
bool surrounds(const Figure& outer, const Figure& inner, HoleRule rule) {
  if (!lies_clear_in(inner, outer)) return false;
  const Vec2 off_centre = (inner.box.low + inner.box.high) - (outer.box.low + outer.box.high);
  const bool is_ring = inner.area > 0.1 * outer.area ||
                       (rule == HoleRule::kLikely && norm(off_centre) < 0.02 * outer.box.diagonal());
  if (is_oval(outer)) return is_ring && is_oval(inner);
  return rule == HoleRule::kLikely && outer.purpose != Purpose::kHole;
}

// Of figures that overlap, an oval is kept before another, and then the larger.
void keep_apart(const Plan& plan, std::vector<std::size_t> left, HoleRule rule, InnerFigures& found) {
  const std::vector<Figure>& figures = plan.figures;
  const std::vector<std::size_t> all = left;
  std::erase_if(left, [&](std::size_t outer) {
    if (std::ranges::none_of(
            all, [&](std::size_t inner) { return surrounds(figures[outer], figures[inner], rule); }))
      return false;
    found.others[outer] = "drawn around another";
    return true;
  });
  const double largest = left.empty() ? 0 : figures[left.front()].area;
  if (rule == HoleRule::kLikely)
    std::stable_partition(left.begin(), left.end(), [&](std::size_t i) {
      return is_oval(figures[i]) && figures[i].area > 0.1 * largest;
    });
  for (const std::size_t i : left) {
    const auto overlaps = [&](std::size_t hole) {
      return boxes_meet(figures[i].box, figures[hole].box) &&
             (contains(figures[hole].outline, figures[i].outline.front()) ||
              contains(figures[i].outline, figures[hole].outline.front()) ||
              find_crossing(figures[i].outline, figures[hole].outline, 1e-6 * plan.size));
    };
    if (std::ranges::any_of(found.holes, overlaps))
      found.others[i] = "over a hole";
    else
      found.holes.push_back(i);
  }
}

}  // namespace

bool lies_clear_in(const Figure& inner, const Figure& outer) {
  return inner.area < outer.area && boxes_meet(inner.box, outer.box) &&
         contains(outer.outline, inner.outline.front()) &&
         !find_crossing(inner.outline, outer.outline, 1e-6 * outer.box.diagonal());
}

InnerFigures choose_holes(const Plan& plan, std::size_t body, HoleRule rule, bool is_cluttered) {
  const Figure& outline = plan.figures[body];
  InnerFigures found;
  std::vector<std::size_t> inner = deliberate_figures(plan);
  std::erase_if(inner, [&](std::size_t i) { return !lies_clear_in(plan.figures[i], outline); });
  std::set<std::size_t> bars;
  for (const std::size_t i : inner) {
    const Figure& figure = plan.figures[i];
    if (figure.area > 0.95 * outline.area ||
        (figure.area > 0.5 * outline.area && nesting_of(figure, outline).follows))
      found.others[i] = "purfling";
    else if (figure.purpose == Purpose::kHole)
      continue;
    else if (figure.purpose != outline.purpose && figure.purpose >= Purpose::kPart)
      found.others[i] = figure.purpose == Purpose::kPart ? "a part" : "a dashed or auxiliary line";
    else if (is_bar(figure, breadth(outline.outline)))
      bars.insert(i);
  }
  // A plain plate may have slots, but a shaped one, or one that is drawn with parts and loose lines, has
  // braces.
  const bool shows_parts = is_cluttered || !found.others.empty() || has_other_lines(plan, body, inner) ||
                           bars.size() >= (bars.size() < inner.size() ? 3 : 5) ||
                           (is_curved(outline) && !is_oval(outline) && !is_rectangle(outline));
  for (const std::size_t i : bars) {
    if (shows_parts && (rule == HoleRule::kLikely || bars.size() > 1)) found.others[i] = "a brace";
  }
  if (shows_parts && rule == HoleRule::kLikely) {
    for (const std::size_t i : traced_cells(plan, inner, 3e-3 * outline.box.diagonal()))
      found.others.emplace(i, "a cell between traced lines");
  }
  for (const std::size_t i : inner) {
    if (rule == HoleRule::kLikely && is_contour(plan, i, inner, outline))
      found.others.emplace(i, "a contour");
  }
  std::vector<std::size_t> left = inner;
  std::erase_if(left, [&found](std::size_t i) { return found.others.contains(i); });
  if (left.empty() && rule == HoleRule::kWanted) {
    left = inner;
    found.others.clear();
  }
  keep_apart(plan, left, rule, found);
  return found;
}

std::vector<std::size_t> all_holes(const Plan& plan) {
  InnerFigures found;
  keep_apart(plan, deliberate_figures(plan), HoleRule::kWanted, found);
  return found.holes.empty() ? std::vector<std::size_t>{0} : found.holes;
}

}  // namespace chladni
