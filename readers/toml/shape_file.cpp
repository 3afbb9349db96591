#include "readers/toml/shape_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "model/text.hpp"
#include "readers/tables/table.hpp"

namespace chladni {
namespace {

constexpr std::string_view kMeshAdvice =
    "is a 3D mesh or solid, which goes with kind = \"solid\" and the key shape. For this kind of body, "
    "export the "
    "plate's face, or half of a round body's section, as DXF or SVG";

void refuse_other_formats(const Entry& name, const std::string& ending) {
  const auto is_among = [&ending](std::string_view endings) {
    return std::ranges::count(split(endings, ' '), ending) > 0;
  };
  if (is_among(".obj .stl .ply .3mf .off .gltf .glb .fbx .msh .inp .vtk .step .stp .iges .igs .brep .3dm "
               ".f3d .sldprt .fcstd"))
    name.fail(kMeshAdvice);
  if (is_among(".dwg .pdf .svgz .ai .eps .cdr"))
    name.fail("is in a format that is not read; export it as DXF or plain SVG");
  if (is_among(".png .jpg .jpeg .tif .tiff .bmp .gif"))
    name.fail("is a picture; trace its outline in a drawing program, and save that as DXF or SVG");
}

const Entry* option_of(const Entry& entry, std::string_view key) {
  return entry.is_table() ? entry.find(key) : nullptr;
}

bool is_finite(const DrawnLine& line) {
  return std::ranges::all_of(line.points, [](Vec2 point) { return norm(point) < 1e15; });
}

bool is_on_any(const DrawnLine& line, const std::set<std::string>& layers) {
  return std::ranges::any_of(
      line.layers, [&layers](const std::string& layer) { return layers.contains(lower_case(layer)); });
}

// In lower case.
std::set<std::string> wanted_layers(const Entry* layer, const Drawing& drawing, PlanView& view) {
  if (layer == nullptr) return {};
  std::set<std::string> known;
  for (const DrawnLine& line : drawing.lines) {
    for (const std::string& name : line.layers) known.insert(lower_case(name));
  }
  std::set<std::string> wanted;
  for (const Entry& name : layer->is_list() ? layer->items() : std::vector{*layer}) {
    if (!known.contains(lower_case(name.text()))) {
      for (const DrawnLine& line : drawing.lines) {
        if (is_finite(line)) view.lines.push_back(line.points);
      }
      view.is_plain = false;
      name.fail("\"{}\" is not in the drawing; {}{}", name.text(),
                known.empty() ? "it has no layers" : suggest(name.text(), {known.begin(), known.end()}),
                kSeePicture);
    }
    wanted.insert(lower_case(name.text()));
  }
  return wanted;
}

}  // namespace

std::optional<double> stated_unit(const Entry& entry) {
  const Entry* units = option_of(entry, "units");
  if (units == nullptr) return std::nullopt;
  const std::optional<double> size = unit_size(units->text(), Dimension::kLength);
  if (!size) units->fail("\"{}\" is no unit of length; use m, cm, mm, in or pt", units->text());
  return size;
}

std::vector<std::vector<double>> read_length_rows(const Entry& entry,
                                                  const std::vector<std::vector<std::string>>& names) {
  const double bare_unit = stated_unit(entry).value_or(1);
  const Table table((entry.is_table() ? entry.at("file") : entry).path());
  for (const std::string& warning : table.warnings()) entry.warn("from " + warning);
  const std::vector<Table::Column> columns = table.lengths(names);
  std::vector<std::vector<double>> rows(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const Table::Column& column : columns) rows[row].push_back(table.value(row, column, bare_unit));
  }
  return rows;
}

ShapeFile::ShapeFile(const Entry& entry, Axes axes, const std::vector<std::string>& drawing_keys)
    : entry_(entry), name_(entry.is_table() && entry.find("file") != nullptr ? entry.at("file") : entry) {
  const PlanView* outline = entry.views().empty() || entry.views().front().origin == entry.origin()
                                ? nullptr
                                : &entry.views().front();
  const bool borrows_file =
      name_.is_table() && outline != nullptr && !outline->figures.empty() && option("layer") != nullptr;
  const std::filesystem::path file = borrows_file       ? outline->file
                                     : name_.is_table() ? entry.at("file").path()
                                                        : name_.path();
  const std::string ending = extension_of(file);
  is_drawing_ = ending == ".dxf" || ending == ".svg";
  std::error_code ignored;
  if (is_drawing_ && outline != nullptr && std::filesystem::equivalent(outline->file, file, ignored))
    outline_view_ = outline;
  std::vector<std::string> keys{"file", "units", "width", "height"};
  if (axes == Axes::kProfile) keys.insert(keys.end(), {"diameter", "inner_radius"});
  if (is_drawing_) keys.emplace_back("layer");
  for (const std::string& key : drawing_keys) {
    if (is_drawing_ || key == "mirror" || key == "axis") keys.push_back(key);
  }
  if (entry.is_table()) entry.allow_only(keys);
  refuse_other_formats(name_, ending);
  view_ = &entry.show({.origin = entry.origin(), .file = file, .is_plain = true});
  if (is_drawing_) {
    drawing_ = ending == ".dxf" ? read_dxf(file) : read_svg(file);
    choose_lines();
  } else {
    read_table(axes);
  }
  for (const DrawnLine& line : drawing_.lines) view_->lines.push_back(line.points);
  for (const std::string& remark : drawing_.remarks) warn(remark);
}

void ShapeFile::mark_bars(const std::vector<const Entry*>& paths) {
  std::set<std::string> layers;
  for (const Entry* path : paths) {
    const Entry* layer = option_of(*path, "layer");
    std::error_code ignored;
    if (layer == nullptr || (path->find("file") != nullptr &&
                             !std::filesystem::equivalent(path->at("file").path(), view_->file, ignored)))
      continue;
    for (const Entry& name : layer->is_list() ? layer->items() : std::vector{*layer})
      layers.insert(lower_case(name.text()));
  }
  for (DrawnLine& line : drawing_.lines) line.is_bar = is_on_any(line, layers);
}

const Entry* ShapeFile::option(std::string_view key) const { return option_of(entry_, key); }

void ShapeFile::warn(std::string_view remark) const {
  view_->is_plain = false;
  name_.warn(remark);
}

void ShapeFile::fail(std::string_view complaint) const {
  view_->is_plain = false;
  name_.fail("{}{}", complaint, kSeePicture);
}

void ShapeFile::read_table(Axes axes) {
  using Names = std::vector<std::vector<std::string>>;
  Polyline& points = drawing_.lines.emplace_back().points;
  for (const std::vector<double>& row :
       read_length_rows(entry_, axes == Axes::kPlane ? Names{{"x"}, {"y"}}
                                                     : Names{{"r", "radius", "x"}, {"z", "height", "y"}}))
    points.push_back({row[0], row[1]});
}

void ShapeFile::choose_lines() {
  const std::set<std::string> wanted = wanted_layers(option("layer"), drawing_, *view_);
  std::erase_if(drawing_.lines, [&wanted](const DrawnLine& line) {
    return wanted.empty() ? line.visibility == DrawnLine::Visibility::kHidden : !is_on_any(line, wanted);
  });
  const auto is_unpainted = [](const DrawnLine& line) {
    return line.visibility == DrawnLine::Visibility::kUnpainted;
  };
  if (!std::ranges::all_of(drawing_.lines, is_unpainted)) std::erase_if(drawing_.lines, is_unpainted);
  if (drawing_.lines.empty() && drawing_.has_faces) name_.fail(kMeshAdvice);
  if (drawing_.lines.empty())
    name_.fail("names a drawing without lines; text, images, hatching and what is hidden are not read");
  for (const DrawnLine& line : drawing_.lines) {
    if (!is_finite(line))
      name_.fail("names a drawing with a point at no finite place, on layer \"{}\"", line.layer);
  }
}

std::optional<double> ShapeFile::known_unit() const {
  if (option("width") != nullptr || option("height") != nullptr || option("diameter") != nullptr)
    return std::nullopt;
  if (!is_drawing_) return 1;
  return stated_unit(entry_)        ? stated_unit(entry_)
         : outline_view_ != nullptr ? outline_view_->unit_m
                                    : drawing_.unit_m;
}

double ShapeFile::coordinate(const Entry& entry) const {
  if (entry.is_number())
    return entry.quantity(Dimension::kNumber, -1e12, 1e12) *
           (is_drawing_ ? 1 : stated_unit(entry_).value_or(1));
  const std::optional<double> unit_m = known_unit();
  if (!unit_m) entry.fail("must be in the file's own numbers, without a unit, as its scale is not yet known");
  return entry.quantity(Dimension::kLength, -1e5, 1e5) / *unit_m;
}

Vec2 ShapeFile::point(const Entry& entry) const {
  const std::vector<Entry>& pair = entry.items(2, "[x, y]");
  return {coordinate(pair[0]), coordinate(pair[1])};
}

double ShapeFile::find_scale(const Box& box, bool is_body) const {
  std::optional<double> unit = unit_by_size(box);
  if (!unit) unit = is_drawing_ ? stated_unit(entry_) : 1;
  if (!unit && outline_view_ != nullptr) unit = outline_view_->unit_m;
  view_->unit_m = unit ? *unit : declared_unit(box, is_body);
  return *view_->unit_m;
}

std::optional<double> ShapeFile::unit_by_size(const Box& box) const {
  std::optional<double> unit;
  const std::array<std::pair<std::string_view, double>, 3> sizes{
      {{"width", box.high.x - box.low.x}, {"height", box.high.y - box.low.y}, {"diameter", 2 * box.high.x}}};
  for (const auto& [key, drawn] : sizes) {
    const Entry* size = option(key);
    if (size == nullptr) continue;
    if (unit || option("units") != nullptr)
      size->fail("sets the scale a second time; give one of units, width, height and diameter");
    if (!(drawn > 0)) size->fail("cannot set the scale, as the shape has none");
    unit = size->positive(Dimension::kLength) / drawn;
  }
  return unit;
}

double ShapeFile::declared_unit(const Box& box, bool is_body) const {
  const double size = box.diagonal();
  const double size_m = size * drawing_.unit_m.value_or(0);
  if (size_m <= kWidestPlausibleM && size_m > (is_body ? 0.015 : 0)) {
    if (!drawing_.unit_assumption.empty())
      name_.warn(fmt::format("{}, so that the shape is {:.4g} mm wide; if that is wrong, give its width",
                             drawing_.unit_assumption, 1000 * *drawing_.unit_m * (box.high.x - box.low.x)));
    return *drawing_.unit_m;
  }
  fail(fmt::format(
      R"({}. It measures {:.4g} by {:.4g} of its own units: write {{ file = "{}", units = "{}" }} if that is right, or give its width or height in place of units)",
      drawing_.unit_m
          ? fmt::format("is {:.3g} m across by the units that it declares, which is hardly meant", size_m)
          : "does not say what its units are",
      box.high.x - box.low.x, box.high.y - box.low.y, name_.is_text() ? name_.text() : view_->file.string(),
      size > 100 ? "mm"
      : size > 4 ? "in"
                 : "m"));
}

}  // namespace chladni
