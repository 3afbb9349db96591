#include "readers/toml/read_shapes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "model/affine.hpp"
#include "model/text.hpp"
#include "readers/drawings/drawing.hpp"
#include "readers/plans/figures.hpp"
#include "readers/tables/table.hpp"

namespace chladni {
namespace {

const Entry& file_name(const Entry& entry) { return entry.is_table() ? entry.at("file") : entry; }
const Entry* option(const Entry& entry, std::string_view key) {
  return entry.is_table() ? entry.find(key) : nullptr;
}

std::optional<double> stated_unit(const Entry& entry) {
  const Entry* units = option(entry, "units");
  if (units == nullptr) return std::nullopt;
  const std::optional<double> size = unit_size(units->text(), Dimension::kLength);
  if (!size) units->fail("\"{}\" is no unit of length; use m, cm, mm or in", units->text());
  return size;
}

std::vector<Polyline> chosen_lines(const Entry& entry, const Drawing& drawing) {
  std::set<std::string> known;
  for (const DrawnLine& line : drawing.lines) {
    for (const std::string& layer : line.layers) known.insert(lower_case(layer));
  }
  std::set<std::string> wanted;
  if (const Entry* layer = option(entry, "layer")) {
    for (const Entry& name : layer->is_list() ? layer->items() : std::vector{*layer}) {
      if (!known.contains(lower_case(name.text())))
        name.fail("\"{}\" is not in the drawing; {}", name.text(),
                  known.empty() ? "it has no layers" : suggest(name.text(), {known.begin(), known.end()}));
      wanted.insert(lower_case(name.text()));
    }
  }
  std::vector<Polyline> lines;
  for (const DrawnLine& line : drawing.lines) {
    if (!std::ranges::all_of(line.points, [](Vec2 point) { return norm(point) < 1e15; }))
      file_name(entry).fail("names a drawing with a point at no finite place");
    if ((wanted.empty() && !line.hidden) ||
        std::ranges::any_of(
            line.layers, [&wanted](const std::string& layer) { return wanted.contains(lower_case(layer)); }))
      lines.push_back(line.points);
  }
  if (lines.empty())
    file_name(entry).fail("names a drawing without lines; text, images and hatching are not read");
  return lines;
}

// The metres in a unit that give the shape a stated width, height or diameter.
std::optional<double> known_dimension(const Entry& entry, const Box& box, bool from_axis) {
  std::optional<double> unit_m;
  const std::array<std::pair<std::string_view, double>, 3> sizes{
      {{"width", box.high.x - box.low.x},
       {"height", box.high.y - box.low.y},
       {"diameter", 2 * (box.high.x - (from_axis ? 0 : box.low.x))}}};
  for (const auto& [key, drawn] : sizes) {
    const Entry* size = option(entry, key);
    if (size == nullptr) continue;
    if (unit_m || option(entry, "units") != nullptr)
      size->fail("sets the scale a second time; give one of units, width, height and diameter");
    if (!(drawn > 0)) size->fail("cannot set the scale, as the shape has none");
    unit_m = size->positive(Dimension::kLength) / drawn;
  }
  return unit_m;
}

double declared_unit(const Entry& entry, const Drawing& drawing, const Box& box, Shape shape) {
  const double size = box.diagonal();
  const double size_m = size * drawing.unit_m.value_or(0);
  if (size_m <= kWidestPlausibleM && size_m > (shape == Shape::kClosed ? 0.015 : 0)) {
    if (drawing.in_pixels)
      file_name(entry).warn(
          fmt::format("is drawn in pixels, taken as 96 to the inch, so that the shape is {:.4g} mm wide. "
                      "Some programs mean 72; if that is wrong, give its width",
                      1000 * *drawing.unit_m * (box.high.x - box.low.x)));
    return *drawing.unit_m;
  }
  const std::string likely = size > 100 ? "mm" : size > 4 ? "in" : "m";
  file_name(entry).fail(
      R"({}. It measures {:.4g} by {:.4g} of its own units: write {{ file = "{}", units = "{}" }} if that is right, or give its width or height in place of units)",
      drawing.unit_m
          ? fmt::format("is {:.3g} m across by the units that it declares, which is hardly meant", size_m)
          : "does not say what its units are",
      box.high.x - box.low.x, box.high.y - box.low.y, file_name(entry).text(), likely);
}

// A section is drawn anywhere on a page, so its left edge is put at a radius and its foot at z = 0.
void stand_on_axis(Polyline& profile, double radius_m) {
  const Box box = bounding_box(profile);
  profile = Affine::moved({radius_m - box.low.x, -box.low.y})(profile);
  for (Vec2& point : profile) {
    if (point.x < 1e-3 * box.diagonal()) point.x = 0;
  }
}

}  // namespace

std::vector<std::vector<double>> read_length_rows(const Entry& entry,
                                                  const std::vector<std::vector<std::string>>& names) {
  const double bare_unit = stated_unit(entry).value_or(1);
  const Table table(file_name(entry).path());
  for (const std::string& warning : table.warnings()) entry.warn("from " + warning);
  const std::vector<Table::Column> columns = table.lengths(names);
  std::vector<std::vector<double>> rows(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const Table::Column& column : columns) rows[row].push_back(table.value(row, column, bare_unit));
  }
  return rows;
}

std::vector<Polyline> read_file_shapes(const Entry& entry, Axes axes, Shape shape) {
  const std::filesystem::path file = file_name(entry).path();
  const std::string ending = extension_of(file);
  const bool is_drawing = ending == ".dxf" || ending == ".svg";
  std::vector<std::string> keys{"file", "units", "width", "height"};
  if (is_drawing) keys.emplace_back("layer");
  if (axes == Axes::kProfile) keys.insert(keys.end(), {"diameter", "inner_radius"});
  if (is_drawing && lower_case(entry.key()) == "outline") keys.emplace_back("holes");
  if (entry.is_table()) entry.allow_only(keys);
  if (ending == ".dwg" || ending == ".pdf" || ending == ".svgz")
    file_name(entry).fail("is in a format that is not read; export it as DXF or plain SVG");

  std::vector<Polyline> shapes(1);
  Drawing drawing;
  if (!is_drawing) {
    using Names = std::vector<std::vector<std::string>>;
    for (const std::vector<double>& row :
         read_length_rows(entry, axes == Axes::kPlane ? Names{{"x"}, {"y"}}
                                                      : Names{{"r", "radius", "x"}, {"z", "height", "y"}}))
      shapes[0].push_back({row[0], row[1]});
  } else if (drawing = ending == ".dxf" ? read_dxf(file) : read_svg(file); shape == Shape::kOpen) {
    const std::vector<Polyline> lines = chosen_lines(entry, drawing);
    const double length = path_length(std::ranges::max(lines, {}, path_length));
    shapes[0] = simplified(chain_path(lines, 1e-2 * length), 1e-4 * length);
    double drawn = 0;
    for (const Polyline& line : lines) drawn += path_length(line);
    if (drawn > 1.05 * path_length(shapes[0]))
      file_name(entry).warn(
          "has lines that do not join into one path, and only the longest run is taken; give each path a "
          "layer of its own");
  } else {
    const Figures figures = find_figures(chosen_lines(entry, drawing));
    for (const std::string& repair : figures.repairs)
      file_name(entry).warn(repair + "; see the result with \"chladni check\"");
    if (figures.polygons.empty())
      file_name(entry).fail("names a drawing whose lines enclose nothing, or only cross themselves");
    shapes = figures.polygons;
  }
  const Entry* inner_radius = option(entry, "inner_radius");
  const bool placed =
      axes == Axes::kProfile && shape == Shape::kClosed && (ending == ".svg" || inner_radius != nullptr);
  if (inner_radius != nullptr && option(entry, "diameter") != nullptr)
    inner_radius->fail("cannot stand beside diameter; set the scale by height");
  const Box box = bounding_box(shapes[0]);
  std::optional<double> unit_m = known_dimension(entry, box, !placed);
  if (!unit_m && is_drawing)
    unit_m = stated_unit(entry) ? stated_unit(entry) : declared_unit(entry, drawing, box, shape);
  for (Polyline& points : shapes) points = Affine::scaled(unit_m.value_or(1), unit_m.value_or(1))(points);
  if (placed)
    stand_on_axis(shapes[0], inner_radius != nullptr ? inner_radius->quantity(Dimension::kLength, 0, 50) : 0);
  return shapes;
}

}  // namespace chladni
