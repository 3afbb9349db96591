#include "readers/drawings/svg_shapes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <stdexcept>

#include "model/curves.hpp"
#include "model/text.hpp"
#include "readers/drawings/svg_syntax.hpp"

namespace chladni {
namespace {

std::vector<Polyline> rounded_rectangle(Vec2 corner, Vec2 size, Vec2 radii) {
  const double rx = std::min(size.x / 2, radii.x);
  const double ry = std::min(size.y / 2, radii.y);
  return parse_svg_path(
      fmt::format("M{},{}h{}a{rx},{ry} 0 0 1 {rx},{ry}v{}a{rx},{ry} 0 0 1 {mx},{ry}h{}a{rx},{ry} 0 0 1 "
                  "{mx},{my}v{}a{rx},{ry} 0 0 1 {rx},{my}z",
                  corner.x + rx, corner.y, size.x - 2 * rx, size.y - 2 * ry, 2 * rx - size.x, 2 * ry - size.y,
                  fmt::arg("rx", rx), fmt::arg("ry", ry), fmt::arg("mx", -rx), fmt::arg("my", -ry)));
}

}  // namespace

std::string_view local_name(const pugi::xml_node& node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

std::optional<double> Viewport::length(const pugi::xml_node& node, const char* name) const {
  const std::string_view attribute = name;
  const bool across = attribute == "width" || attribute.find('x') != std::string_view::npos;
  const double whole = attribute == "r" ? norm(size) / std::numbers::sqrt2 : across ? size.x : size.y;
  std::string_view text = trim(node.attribute(name).value());
  if (text.empty() || text == "auto" || (text.ends_with('%') && whole == 0)) return std::nullopt;
  const double inch = pixels_per_inch;
  const std::map<std::string_view, double> units{
      {"", 1},          {"px", 1},    {"%", whole / 100},  {"pt", inch / 72},
      {"pc", inch / 6}, {"in", inch}, {"mm", inch / 25.4}, {"cm", inch / 2.54}};
  const std::optional<double> number = take_number(text);
  if (!number || std::abs(*number) > 1e12 || !units.contains(trim(text)))
    throw std::invalid_argument(fmt::format("its {} is no length", name));
  return *number * units.at(trim(text));
}

Vec2 Viewport::point(const pugi::xml_node& node, const char* x, const char* y) const {
  return {length(node, x).value_or(0), length(node, y).value_or(0)};
}

std::vector<Polyline> Viewport::shape_of(const pugi::xml_node& node) const {
  const std::string_view name = local_name(node);
  if (name == "path") return parse_svg_path(node.attribute("d").value());
  if (name == "line") return {{point(node, "x1", "y1"), point(node, "x2", "y2")}};
  if (name == "rect" || name == "circle" || name == "ellipse") {
    // One radius stands for both.
    const Vec2 given = name == "circle" ? point(node, "r", "r") : point(node, "rx", "ry");
    const Vec2 radii{name == "circle" || length(node, "rx") ? given.x : given.y,
                     length(node, "ry") ? given.y : given.x};
    if (name == "rect")
      return rounded_rectangle(point(node, "x", "y"), point(node, "width", "height"), radii);
    return {(Affine::moved(point(node, "cx", "cy")) * Affine::scaled(radii.x, radii.y))(unit_arc(0, 2 * pi))};
  }
  const std::string points(trim(node.attribute("points").value()));
  if (points.empty() || (name != "polyline" && name != "polygon")) return {};
  return parse_svg_path("M" + points + (name == "polygon" ? "z" : ""));
}

NestedViewport nest_viewport(const Viewport& outer, const pugi::xml_node& node, const pugi::xml_node& sized) {
  const std::vector<double> box = parse_svg_numbers(node.attribute("viewBox").value());
  const std::optional<double> width = outer.length(sized, "width");
  const std::optional<double> height = outer.length(sized, "height");
  if (box.empty()) {
    const Vec2 size{width.value_or(outer.size.x), height.value_or(outer.size.y)};
    return {{outer.pixels_per_inch, size}, {}, size};
  }
  if (box.size() != 4 || box[2] <= 0 || box[3] <= 0)
    throw std::invalid_argument("its viewBox must be x, y, a width and a height");
  const double either = width ? *width / box[2] : height ? *height / box[3] : 1;
  Vec2 scale{either, height ? *height / box[3] : either};
  const Vec2 size{scale.x * box[2], scale.y * box[3]};
  const std::string_view fit = trim(node.attribute("preserveAspectRatio").value());
  if (fit != "none")
    scale.x = scale.y = fit.ends_with("slice") ? std::max(scale.x, scale.y) : std::min(scale.x, scale.y);
  const Vec2 margin = 0.5 * (size - Vec2{scale.x * box[2], scale.y * box[3]});
  return {{outer.pixels_per_inch, {box[2], box[3]}},
          Affine::moved(margin) * Affine::scaled(scale.x, scale.y) * Affine::moved({-box[0], -box[1]}),
          size};
}

}  // namespace chladni
