#include "readers/toml/read_shapes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "model/curves.hpp"
#include "model/text.hpp"
#include "readers/plans/untangle.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostPoints = 50000;
constexpr double kLargestExtentM = 50;
constexpr double kSmallestSizeM = 1e-6;
// Points closer than this share of a drawing's size are one point.
constexpr double kCoincident = 1e-7;

struct Written {
  Polyline points;
  std::vector<std::size_t> item;  // For each point, the item of the list that starts the segment after it.
};

void append_curve(const Entry& table, Polyline& points) {
  table.allow_only({"arc", "spline"});
  if (table.members().size() != 1) table.fail("must be { arc = [middle, end] } or { spline = [points] }");
  if (points.empty()) table.fail("needs a point before it, to start from");
  if (const Entry* arc = table.find("arc")) {
    const std::vector<Entry>& ends = arc->items(2, "[a point on the arc, its end]");
    append_arc_through(points, ends[0].point(), ends[1].point());
    return;
  }
  Polyline through;
  for (const Entry& item : table.at("spline").items()) through.push_back(item.point());
  if (through.empty()) table.at("spline").fail("is empty");
  append_spline(points, through);
}

bool names_file(const Entry& entry) { return entry.is_text() || entry.is_table(); }

Written as_written(const Polyline& points) {
  Written written{points, std::vector<std::size_t>(points.size())};
  std::iota(written.item.begin(), written.item.end(), 0);
  return written;
}

Written read_inline(const Entry& entry) {
  Written written;
  for (std::size_t i = 0; i < entry.items().size() && written.points.size() <= kMostPoints; ++i) {
    const Entry& item = entry.items()[i];
    item.is_table() ? append_curve(item, written.points) : written.points.push_back(item.point());
    written.item.resize(written.points.size() - 1, i - 1);
    written.item.push_back(i);
  }
  return written;
}

void check_points(const Entry& entry, const Polyline& points, std::size_t fewest) {
  if (points.size() < fewest) entry.fail("needs at least {} points", fewest);
  if (points.size() > kMostPoints) entry.fail("has more than the limit of {} points", kMostPoints);
  const double extent = bounding_box(points).diagonal();
  if (!(extent <= kLargestExtentM))
    entry.fail(
        "is {:g} m across, over the limit of {:g} m. Bare numbers are metres: write "
        "\"500 mm\", or {{ file = \"...\", units = \"mm\" }}",
        extent, kLargestExtentM);
  if (extent > kWidestPlausibleM)
    entry.warn(fmt::format(
        "is {:.3g} m across. Bare numbers are metres; if millimetres are meant, write \"12 mm\"", extent));
  if (extent < 100 * kSmallestSizeM) entry.fail("has no size: its points all but coincide");
}

Polyline checked_path(const Entry& entry, const Polyline& written) {
  check_points(entry, written, 2);
  const double gap = kCoincident * bounding_box(written).diagonal();
  Polyline path{written.front()};
  for (const Vec2 point : written) {
    if (norm(point - path.back()) > gap) path.push_back(point);
  }
  return path;
}

Edge read_edge(const Entry& entry) {
  if (!entry.is_table()) {
    constexpr std::array<EdgeKind, 3> kKinds{EdgeKind::kClamped, EdgeKind::kSupported, EdgeKind::kFree};
    return {kKinds.at(entry.choice({"clamped", "supported", "free"}))};
  }
  entry.allow_only({"translation", "rotation"});
  if (entry.members().empty()) entry.fail("needs a translation or a rotation spring");
  Edge edge{EdgeKind::kSprung};
  entry.take("translation", Dimension::kPressure, 0, 1e16, edge.translation_n_m2);
  entry.take("rotation", Dimension::kRotationSpring, 0, 1e16, edge.rotation_n_rad);
  return edge;
}

std::vector<Edge> read_edges(const Entry* entry, const Polyline& written, std::size_t items) {
  if (entry == nullptr || !entry->is_list()) {
    std::vector<Edge> alike(items, entry == nullptr ? Edge{} : read_edge(*entry));
    return alike;
  }
  std::vector<Edge> edges;
  for (const Entry& item : entry->items()) edges.push_back(read_edge(item));
  const bool closed =
      norm(written.front() - written.back()) <= kCoincident * bounding_box(written).diagonal();
  if (closed && edges.size() + 1 == items) edges.emplace_back();
  if (edges.size() != items)
    entry->fail("lists {} conditions for {} segments", edges.size(), items - (closed ? 1 : 0));
  return edges;
}

// A tracing that closes a little past its start, or steps back by a hair, crosses itself in a tiny loop. This
// takes a point out of such a one.
bool drop_snag(SegmentPair crossing, Loop& loop, std::vector<std::size_t>& numbers) {
  constexpr double kTinyShare = 2e-3;
  const std::size_t count = loop.points.size();
  if (count < 5) return false;
  const auto [low, high] = std::minmax(crossing.first, crossing.second);
  const auto length_of = [&](std::size_t i) {
    return norm(loop.points[(i + 1) % count] - loop.points[i % count]);
  };
  const auto is_tiny = [&](std::size_t first, std::size_t last) {
    double inner_m = last == first + 1 ? std::min(length_of(first), length_of(last)) : 0;
    for (std::size_t i = first + 1; i < last; ++i) inner_m += length_of(i);
    return inner_m <= kTinyShare * bounding_box(loop.points).diagonal();
  };
  if (!is_tiny(low, high) && !is_tiny(high, low + count)) return false;
  const std::ptrdiff_t dropped = static_cast<std::ptrdiff_t>(((is_tiny(low, high) ? low : high) + 1) % count);
  loop.points.erase(loop.points.begin() + dropped);
  loop.edges.erase(loop.edges.begin() + dropped);
  numbers.erase(numbers.begin() + dropped);
  return true;
}

Loop make_loop(const Entry& entry, const Written& given, const Entry* edge, bool is_hole) {
  const auto& [written, item] = given;
  check_points(entry, written, 3);
  const std::vector<Edge> edges = read_edges(edge, written, item.back() + 1);
  const double gap = kCoincident * bounding_box(written).diagonal();
  Loop loop;
  std::vector<std::size_t> numbers;
  for (std::size_t i = 0; i < written.size(); ++i) {
    if (norm(written[(i + 1) % written.size()] - written[i]) <= gap) continue;
    loop.points.push_back(written[i]);
    loop.edges.push_back(edges[item[i]]);
    numbers.push_back(item[i] + 1);
  }
  if (loop.points.size() < 3) entry.fail("needs at least 3 different points");
  int repairs = 0;
  while (const std::optional<SegmentPair> crossing = find_self_crossing(loop.points, gap / 2)) {
    if (repairs++ < 200 && drop_snag(*crossing, loop, numbers)) continue;
    const Vec2 first = loop.points[crossing->first];
    const Vec2 second = loop.points[crossing->second];
    entry.fail_at(
        first, {as_ring(loop.points)},
        fmt::format("crosses itself: the segment from point {} ({:g}, {:g}) meets the one from point {} "
                    "({:g}, {:g}); list the points in order around the edge",
                    numbers[crossing->first], first.x, first.y, numbers[crossing->second], second.x,
                    second.y));
  }
  if ((signed_area(loop.points) < 0) != is_hole) {
    std::reverse(loop.points.begin() + 1, loop.points.end());
    std::ranges::reverse(loop.edges);
  }
  return loop;
}

}  // namespace

Polyline read_path(const Entry& entry, Axes axes) {
  return checked_path(entry, names_file(entry) ? read_file_bars(entry, axes, false, {}).front().path
                                               : read_inline(entry).points);
}

std::vector<DrawnBar> read_bars(const Entry& entry, bool may_be_many, std::optional<double> width_m) {
  std::vector<DrawnBar> bars = names_file(entry) ? read_file_bars(entry, Axes::kPlane, may_be_many, width_m)
                                                 : std::vector<DrawnBar>{{read_inline(entry).points, {}}};
  if (bars.size() > 1)
    std::erase_if(
        bars, [](const DrawnBar& bar) { return bounding_box(bar.path).diagonal() < 100 * kSmallestSizeM; });
  if (bars.empty()) entry.fail("has no size: its points all but coincide");
  for (DrawnBar& bar : bars) bar.path = checked_path(entry, bar.path);
  return bars;
}

std::vector<Loop> read_loops(const Entry& entry, const Entry* edge, Closed what,
                             const std::vector<const Entry*>& bar_paths) {
  const bool are_holes = what == Closed::kHoles;
  if (!names_file(entry)) return {make_loop(entry, read_inline(entry), edge, are_holes)};
  std::vector<Loop> loops;
  for (const Polyline& polygon : read_file_polygons(entry, what, bar_paths)) {
    const bool first = loops.empty();
    if (!first && bounding_box(polygon).diagonal() < 100 * kSmallestSizeM) continue;
    loops.push_back(
        make_loop(entry, as_written(polygon), first || are_holes ? edge : nullptr, are_holes || !first));
    if (first && edge != nullptr && edge->is_list() && !entry.views().back().is_plain)
      edge->warn(
          fmt::format("counts the segments as they were found in the drawing: the first runs from ({:.4g}, "
                      "{:.4g}) to ({:.4g}, {:.4g}) m",
                      polygon[0].x, polygon[0].y, polygon[1].x, polygon[1].y));
  }
  return loops;
}

double read_size(const Entry& entry, double largest_m) {
  const double size = entry.positive(Dimension::kLength);
  if (size > largest_m && entry.is_number())
    entry.fail("{0:g} is in metres, too much for a body of this size; did you mean \"{0:g} mm\"?", size);
  return entry.quantity(Dimension::kLength, kSmallestSizeM, largest_m);
}

}  // namespace chladni
