#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "readers/plans/figures.hpp"
#include "readers/plans/geos.hpp"

namespace chladni {
namespace {

constexpr double kAlike = 4e-3;

// Of two ways to the same figure, one that trims lines is truer than one that leaps from tip to tip.
int sureness(const Figure& figure) {
  return figure.closure == Figure::Closure::kBridged ? 2 * static_cast<int>(Figure::Closure::kTrimmed) + 1
                                                     : 2 * static_cast<int>(figure.closure);
}

bool has_same_box(const Figure& a, const Figure& b) {
  const double slack = kAlike * std::sqrt(a.area);
  return norm(a.box.low - b.box.low) < slack && norm(a.box.high - b.box.high) < slack &&
         distance_to_boundary(a.outline, b.outline.front()) < 5 * slack &&
         distance_to_boundary(a.outline, point_along(b.outline, 0.4)) < 5 * slack;
}

// Of figures that are all but alike the surest stays, and then the first found. The rest go by size.
void drop_twins(Plan& plan) {
  constexpr std::size_t kMostFigures = 5000;
  std::vector<Figure*> by_area;
  for (Figure& figure : plan.figures) by_area.push_back(&figure);
  std::ranges::stable_sort(by_area, std::greater<>(), &Figure::area);
  std::vector<Figure*> kept;
  for (Figure* figure : by_area) {
    std::size_t twin = kept.size();
    for (std::size_t i = kept.size(); i-- > 0 && kept[i]->area < (1 + kAlike) * figure->area;) {
      if (has_same_box(*kept[i], *figure)) twin = i;
    }
    if (twin == kMostFigures) {
      plan.remarks.push_back(
          fmt::format("has over {} closed shapes, of which the smallest are left out", kMostFigures));
      break;
    }
    if (twin == kept.size()) kept.push_back(figure);
    if (std::pair(sureness(*figure), figure) < std::pair(sureness(*kept[twin]), kept[twin]))
      kept[twin] = figure;
  }
  std::vector<Figure> distinct;
  for (Figure* figure : kept) distinct.push_back(std::move(*figure));
  plan.figures = std::move(distinct);
}

// Of several, an edge goes before an auxiliary line, and then the first drawn.
std::optional<std::size_t> line_under(const Plan& plan, SegmentIndex& index, Vec2 from, Vec2 to) {
  const double slack = 4e-6 * plan.size;
  std::optional<std::size_t> found;
  for (const SegmentIndex::Segment* segment : index.near(mix(from, to, 0.382), slack)) {
    if (std::abs(cross(to - from, unit(segment->to - segment->from))) > 4 * slack) continue;
    if (!found ||
        (is_auxiliary(plan.lines[*found].purpose) && !is_auxiliary(plan.lines[segment->line].purpose)))
      found = segment->line;
  }
  return found;
}

void tally_lines(const Plan& plan, Figure& figure) {
  std::set<std::size_t> lines;
  std::map<Purpose, double> lengths;
  double drawn = 0;
  for (std::size_t side = 0; side < figure.outline.size(); ++side) {
    if (!figure.side_lines[side]) continue;
    const double length = norm(figure.side_end(side) - figure.outline[side]);
    lines.insert(*figure.side_lines[side]);
    lengths[plan.lines[*figure.side_lines[side]].purpose] += length;
    drawn += length;
  }
  double whole = 0;
  for (const std::size_t line : lines) {
    const std::string& layer = plan.lines[line].layer;
    whole += path_length(plan.lines[line].points);
    if (!layer.empty() && std::ranges::count(figure.layers, layer) == 0) figure.layers.push_back(layer);
  }
  for (const auto& [purpose, length] : lengths) {
    if (length > 0.7 * drawn) figure.purpose = purpose;
    if (is_auxiliary(purpose)) figure.auxiliary_share += length / perimeter(figure.outline);
  }
  figure.gap_share = 1 - drawn / perimeter(figure.outline);
  figure.used_share = whole > 0 ? drawn / whole : 0;
}

void note_repairs(const Plan& plan, Figure& figure) {
  std::multimap<double, std::size_t> gaps;
  bool mended = false;
  for (std::size_t side = 0; side < figure.outline.size(); ++side) {
    const std::optional<std::size_t> line = figure.side_lines[side];
    const double length = norm(figure.side_end(side) - figure.outline[side]);
    if (!line && length > 1e-4 * figure.box.diagonal()) gaps.emplace(length, side);
    mended = mended || (line && plan.lines[*line].was_mended);
  }
  if (!gaps.empty()) {
    const Vec2 from = figure.outline[gaps.rbegin()->second];
    const Vec2 to = figure.side_end(gaps.rbegin()->second);
    figure.repairs.push_back(fmt::format(
        "is open between ({:g}, {:g}) and ({:g}, {:g}), and that gap was closed with a straight line{}",
        from.x, from.y, to.x, to.y,
        gaps.size() > 1 ? fmt::format("; it is the widest of {}", gaps.size()) : ""));
  }
  if (mended)
    figure.repairs.emplace_back("has a line that crosses itself, of which the outer boundary was taken");
  if (figure.used_share < 0.999)
    figure.repairs.emplace_back("has lines that cross or overshoot, which were trimmed and joined");
}

bool runs_against_longest_line(const Plan& plan, const Figure& figure) {
  std::map<std::size_t, std::size_t> a_side_of;
  for (std::size_t side = 0; side < figure.side_lines.size(); ++side) {
    if (figure.side_lines[side]) a_side_of[*figure.side_lines[side]] = side;
  }
  double longest = 0;
  bool against = false;
  for (const auto& [line, side] : a_side_of) {
    const Polyline& points = plan.lines[line].points;
    if (path_length(points) < longest) continue;
    longest = path_length(points);
    against = fraction_along(points, figure.side_end(side)) < fraction_along(points, figure.outline[side]);
  }
  return against;
}

// A list of edge conditions counts the sides of a closed line as they are drawn. Across a wide gap it follows
// the longest line, from the gap on. Other joined lines count clockwise from the first in the file.
void order_sides(const Plan& plan, Figure& figure) {
  std::vector<std::optional<std::size_t>>& lines = figure.side_lines;
  const std::size_t count = lines.size();
  if (std::ranges::count(lines, lines.front()) == std::ssize(lines) && lines.front() &&
      plan.lines[*lines.front()].is_closed())
    return;
  const auto is_wide_gap = [&](std::size_t side) {
    return !lines[side] && norm(figure.side_end(side) - figure.outline[side]) > 0.025 * plan.size;
  };
  bool is_open = false;
  for (std::size_t side = 0; side < count; ++side) is_open = is_open || is_wide_gap(side);
  if (is_open ? runs_against_longest_line(plan, figure) : signed_area(figure.outline) > 0) {
    std::reverse(figure.outline.begin() + 1, figure.outline.end());
    std::ranges::reverse(lines);
  }
  std::size_t first = 0;
  for (std::size_t side = 0; side < count; ++side) {
    const std::size_t before = (side + count - 1) % count;
    if (is_open
            ? is_wide_gap(before)
            : lines[side] && lines[side] != lines[before] && (!lines[first] || lines[side] <= lines[first]))
      first = side;
  }
  std::rotate(figure.outline.begin(), figure.outline.begin() + static_cast<long>(first),
              figure.outline.end());
  std::rotate(lines.begin(), lines.begin() + static_cast<long>(first), lines.end());
}

}  // namespace

void describe_figures(Plan& plan) {
  for (Figure& figure : plan.figures) {
    figure.area = std::abs(signed_area(figure.outline));
    figure.box = bounding_box(figure.outline);
  }
  const double largest =
      plan.figures.empty() ? 0 : std::ranges::max_element(plan.figures, {}, &Figure::area)->area;
  const double speck = std::max(1e-7 * largest, 1e-11 * plan.size * plan.size);
  std::erase_if(plan.figures, [speck](const Figure& figure) {
    return !(figure.area > speck) || breadth(figure.outline) < 2e-5 * figure.box.diagonal();
  });
  drop_twins(plan);
  std::vector<Polyline> lines;
  for (const PlanLine& line : plan.lines) lines.push_back(line.points);
  SegmentIndex index(lines);
  for (Figure& figure : plan.figures) {
    for (std::size_t side = 0; side < figure.outline.size(); ++side)
      figure.side_lines.push_back(line_under(plan, index, figure.outline[side], figure.side_end(side)));
    tally_lines(plan, figure);
    order_sides(plan, figure);
    note_repairs(plan, figure);
  }
}

}  // namespace chladni
