#include "model/read_shapes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chladni/error.hpp"
#include "model/curves.hpp"
#include "model/table.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostPoints = 50000;
constexpr double kLargestExtentM = 50;
constexpr double kSmallestSizeM = 1e-6;
// Points closer than this share of a drawing's size are one point.
constexpr double kCoincident = 1e-7;

using LengthRows = std::vector<std::vector<double>>;

// The rows of `"name.csv"` or `{ file = "name.csv", units = "mm" }`, in metres.
LengthRows read_length_file(const Entry& entry, const std::vector<std::vector<std::string>>& names) {
  double bare_unit = 1;
  if (entry.is_table()) {
    entry.allow_only({"file", "units"});
    if (const Entry* units = entry.find("units")) {
      const std::optional<double> size = unit_size(units->text(), Dimension::kLength);
      if (!size) units->fail(fmt::format("\"{}\" is no unit of length; use m, cm, mm or in", units->text()));
      bare_unit = *size;
    }
  }
  const Entry& name = entry.is_table() ? entry.at("file") : entry;
  const std::string extension = lower_case(name.path().extension().string());
  if (extension == ".dxf" || extension == ".svg") {
    name.fail("is a drawing in a format that this version does not read; export its points as CSV");
  }
  const Table table(name.path());
  const std::vector<Table::Column> columns = table.lengths(names);
  LengthRows rows(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const Table::Column& column : columns) rows[row].push_back(table.value(row, column, bare_unit));
  }
  return rows;
}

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

Written read_points(const Entry& entry, std::size_t fewest, Axes axes) {
  Written written;
  Polyline& points = written.points;
  if (entry.is_text() || entry.is_table()) {
    using Names = std::vector<std::vector<std::string>>;
    const Names names = axes == Axes::kPlane ? Names{{"x"}, {"y"}} : Names{{"r", "radius", "x"}, {"z", "height", "y"}};
    for (const std::vector<double>& row : read_length_file(entry, names)) {
      written.item.push_back(points.size());
      points.push_back({row[0], row[1]});
    }
  } else {
    for (std::size_t i = 0; i < entry.items().size() && points.size() <= kMostPoints; ++i) {
      const Entry& item = entry.items()[i];
      item.is_table() ? append_curve(item, points) : points.push_back(item.point());
      written.item.resize(points.size() - 1, i - 1);
      written.item.push_back(i);
    }
  }
  if (points.size() < fewest) entry.fail(fmt::format("needs at least {} points", fewest));
  if (points.size() > kMostPoints)
    entry.fail(fmt::format("has more than the limit of {} points", kMostPoints));
  const double extent = bounding_box(points).diagonal();
  if (!(extent <= kLargestExtentM)) {
    entry.fail(
        fmt::format("is {:g} m across, over the limit of {:g} m. Bare numbers are metres: write "
                    "\"500 mm\", or {{ file = \"...\", units = \"mm\" }}",
                    extent, kLargestExtentM));
  }
  if (extent < 100 * kSmallestSizeM) entry.fail("has no size: its points all but coincide");
  return written;
}

Edge read_edge(const Entry& entry) {
  if (!entry.is_table()) {
    constexpr std::array<EdgeKind, 3> kKinds{EdgeKind::kClamped, EdgeKind::kSupported, EdgeKind::kFree};
    return {kKinds.at(entry.choice({"clamped", "supported", "free"}))};
  }
  entry.allow_only({"translation", "rotation"});
  if (entry.members().empty()) entry.fail("needs a translation or a rotation spring");
  Edge edge{EdgeKind::kSprung};
  if (const Entry* spring = entry.find("translation")) {
    edge.translation_n_m2 = spring->quantity(Dimension::kPressure, 0, 1e16);
  }
  if (const Entry* spring = entry.find("rotation")) {
    edge.rotation_n_rad = spring->quantity(Dimension::kRotationSpring, 0, 1e16);
  }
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
  if (edges.size() != items) {
    entry->fail(
        fmt::format("lists {} conditions for {} segments", edges.size(), items - (closed ? 1 : 0)));
  }
  return edges;
}

}  // namespace

Polyline read_path(const Entry& entry, Axes axes) {
  const Polyline written = read_points(entry, 2, axes).points;
  const double gap = kCoincident * bounding_box(written).diagonal();
  Polyline path{written.front()};
  for (const Vec2 point : written) {
    if (norm(point - path.back()) > gap) path.push_back(point);
  }
  return path;
}

Loop read_loop(const Entry& entry, const Entry* edge, bool is_hole, Axes axes) {
  const auto [written, item] = read_points(entry, 3, axes);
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
  if (const std::optional<SegmentPair> crossing = find_self_crossing(loop.points, gap / 2)) {
    const Vec2 first = loop.points[crossing->first];
    const Vec2 second = loop.points[crossing->second];
    entry.fail(fmt::format(
        "crosses itself: the segment from point {} ({:g}, {:g}) meets the one from point {} "
        "({:g}, {:g}); list the points in order around the edge",
        numbers[crossing->first], first.x, first.y, numbers[crossing->second], second.x, second.y));
  }
  if ((signed_area(loop.points) < 0) != is_hole) {
    std::reverse(loop.points.begin() + 1, loop.points.end());
    std::ranges::reverse(loop.edges);
  }
  return loop;
}

double read_size(const Entry& entry, double largest_m) {
  const double size = entry.positive(Dimension::kLength);
  if (size > largest_m && entry.is_number()) {
    entry.fail(fmt::format("{0:g} is in metres, too much for a body of this size; did you mean \"{0:g} mm\"?",
                           size));
  }
  return entry.quantity(Dimension::kLength, kSmallestSizeM, largest_m);
}

ThicknessMap read_thickness(const Entry& entry, double largest_m) {
  std::string_view text = entry.is_text() ? trim(entry.text()) : "";
  const bool is_file = entry.is_text() && (!take_number(text) || lower_case(text).ends_with(".csv") ||
                                           lower_case(text).ends_with(".txt"));
  if (!is_file && !entry.is_table() && !entry.is_list()) return ThicknessMap(read_size(entry, largest_m));

  LengthRows rows;
  if (entry.is_list()) {
    for (const Entry& item : entry.items()) {
      const std::vector<Entry>& parts = item.items(3, "[x, y, thickness]");
      rows.push_back({parts[0].quantity(Dimension::kLength), parts[1].quantity(Dimension::kLength),
                      read_size(parts[2], largest_m)});
    }
  } else {
    rows = read_length_file(entry, {{"x"}, {"y"}, {"thickness", "t", "h"}});
  }
  if (rows.empty() || rows.size() > ThicknessMap::kMostReadings) {
    entry.fail(fmt::format("needs from 1 to {} readings", ThicknessMap::kMostReadings));
  }
  std::vector<ThicknessReading> readings;
  for (const std::vector<double>& row : rows) {
    const ThicknessReading reading{{row[0], row[1]}, row[2]};
    const std::string which = fmt::format("reads {:g} m at ({:g}, {:g})", row[2], row[0], row[1]);
    if (row[2] < kSmallestSizeM || row[2] > largest_m || norm(reading.at) > 1e5) {
      entry.fail(which + ", which does not suit a body of this size; are the units right?");
    }
    const std::size_t twin = std::ranges::find_if(readings,
                                                  [&](const ThicknessReading& other) {
                                                    return norm(other.at - reading.at) < kSmallestSizeM;
                                                  }) -
                             readings.begin();
    if (twin == readings.size()) {
      readings.push_back(reading);
    } else if (readings[twin].thickness_m != reading.thickness_m) {
      entry.fail(fmt::format("{}, and {:g} m at the same place", which, readings[twin].thickness_m));
    }
  }
  return ThicknessMap(readings);
}

}  // namespace chladni
