#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <set>
#include <stdexcept>

#include "chladni/error.hpp"
#include "model/curves.hpp"
#include "model/text.hpp"
#include "readers/drawings/drawing.hpp"
#include "readers/drawings/svg_syntax.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

constexpr double kPixelM = 0.0254 / 96;

// In pixels; empty if the attribute is absent or a percentage.
std::optional<double> optional_length(const pugi::xml_node& node, const char* name) {
  std::string_view text = trim(node.attribute(name).value());
  if (text.empty() || text.ends_with('%') || text == "auto") return std::nullopt;
  const std::map<std::string_view, double> units{{"", 1},    {"px", 1},         {"pt", 96 / 72.0}, {"pc", 16},
                                                 {"in", 96}, {"mm", 96 / 25.4}, {"cm", 96 / 2.54}};
  const std::optional<double> number = take_number(text);
  if (!number || std::abs(*number) > 1e12 || !units.contains(trim(text)))
    throw std::invalid_argument(fmt::format("its {} is no length", name));
  return *number * units.at(trim(text));
}

double length(const pugi::xml_node& node, const char* name) {
  return optional_length(node, name).value_or(0);
}

std::string_view local_name(const pugi::xml_node& node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

bool hides(std::string style) {
  std::erase_if(style, [](char c) { return c == ' ' || c == '\n' || c == '\t'; });
  return style.find("display:none") != std::string::npos ||
         style.find("visibility:hidden") != std::string::npos;
}

// The selectors of the rules of a style sheet that hide things.
std::set<std::string> hiding_selectors(const pugi::xml_node& root) {
  std::set<std::string> selectors;
  root.find_node([&selectors](const pugi::xml_node& node) {
    for (const std::string_view rule : split(local_name(node) == "style" ? node.text().get() : "", '}')) {
      if (!hides(std::string(rule))) continue;
      for (const std::string_view selector : split(rule.substr(0, rule.find('{')), ','))
        selectors.emplace(trim(selector));
    }
    return false;
  });
  return selectors;
}

bool is_hidden(const pugi::xml_node& node, const std::set<std::string>& selectors) {
  return hides(fmt::format("display:{};visibility:{};{}", node.attribute("display").value(),
                           node.attribute("visibility").value(), node.attribute("style").value())) ||
         std::ranges::any_of(
             split(node.attribute("class").value(), ' '),
             [&selectors](std::string_view name) { return selectors.contains("." + std::string(name)); });
}

std::vector<Polyline> rectangle(const pugi::xml_node& node) {
  const double width = length(node, "width");
  const double height = length(node, "height");
  const double rx = std::min(width / 2, optional_length(node, "rx").value_or(length(node, "ry")));
  const double ry = std::min(height / 2, optional_length(node, "ry").value_or(length(node, "rx")));
  return parse_svg_path(fmt::format(
      "M{},{}h{}a{rx},{ry} 0 0 1 {rx},{ry}v{}a{rx},{ry} 0 0 1 {mx},{ry}h{}a{rx},{ry} 0 0 1 "
      "{mx},{my}v{}a{rx},{ry} 0 0 1 {rx},{my}z",
      length(node, "x") + rx, length(node, "y"), width - 2 * rx, height - 2 * ry, 2 * rx - width,
      2 * ry - height, fmt::arg("rx", rx), fmt::arg("ry", ry), fmt::arg("mx", -rx), fmt::arg("my", -ry)));
}

std::vector<Polyline> shape_of(const pugi::xml_node& node) {
  const std::string_view name = local_name(node);
  if (name == "path") return parse_svg_path(node.attribute("d").value());
  if (name == "rect") return rectangle(node);
  if (name == "line")
    return {{{length(node, "x1"), length(node, "y1")}, {length(node, "x2"), length(node, "y2")}}};
  if (name == "circle" || name == "ellipse") {
    const Affine size = Affine::scaled(length(node, name == "circle" ? "r" : "rx"),
                                       length(node, name == "circle" ? "r" : "ry"));
    return {(Affine::moved({length(node, "cx"), length(node, "cy")}) * size)(unit_arc(0, 2 * pi))};
  }
  const std::string points(trim(node.attribute("points").value()));
  if (points.empty() || (name != "polyline" && name != "polygon")) return {};
  return parse_svg_path("M" + points + (name == "polygon" ? "z" : ""));
}

// From the viewBox into the viewport whose size `sized` gives.
Affine viewport(const pugi::xml_node& node, const pugi::xml_node& sized, Vec2& size) {
  const std::vector<double> box = parse_svg_numbers(node.attribute("viewBox").value());
  const std::optional<double> width = optional_length(sized, "width");
  const std::optional<double> height = optional_length(sized, "height");
  size = {width.value_or(0), height.value_or(0)};
  if (box.empty()) return {};
  if (box.size() != 4 || box[2] <= 0 || box[3] <= 0)
    throw std::invalid_argument("its viewBox must be x, y, a width and a height");
  Vec2 scale{width    ? *width / box[2]
             : height ? *height / box[3]
                      : 1,
             height  ? *height / box[3]
             : width ? *width / box[2]
                     : 1};
  size = {scale.x * box[2], scale.y * box[3]};
  if (trim(node.attribute("preserveAspectRatio").value()) != "none")
    scale.x = scale.y = std::min(scale.x, scale.y);
  const Vec2 margin = 0.5 * (size - Vec2{scale.x * box[2], scale.y * box[3]});
  return Affine::moved(margin) * Affine::scaled(scale.x, scale.y) * Affine::moved({-box[0], -box[1]});
}

class Walker {
 public:
  explicit Walker(const pugi::xml_node& root) : root_(root), at_(root), hiding_(hiding_selectors(root)) {}

  Drawing read() {
    Vec2 size;
    const Affine to_pixels = viewport(root_, root_, size);
    // The page's lower left corner becomes the origin, and one unit of the viewBox one unit of the drawing.
    const double scale = std::abs(to_pixels.x.x) > 0 ? std::abs(to_pixels.x.x) : 1;
    if (optional_length(root_, "width") || optional_length(root_, "height"))
      drawing_.unit_m = scale * kPixelM;
    const std::string_view width = trim(root_.attribute("width").value());
    drawing_.in_pixels = width.ends_with("px") || width.find_last_of("0123456789") + 1 == width.size();
    const Affine upright = Affine::scaled(1 / scale, -1 / scale) * Affine::moved({0, -size.y}) * to_pixels;
    for (const pugi::xml_node& child : root_.children()) visit(child, upright, {}, 0, false);
    return drawing_;
  }

  [[nodiscard]] const pugi::xml_node& at() const { return at_; }

 private:
  void visit(const pugi::xml_node& node, Affine place, std::vector<std::string> layers, int depth,
             bool used) {
    constexpr int kDeepest = 64;
    if (node.type() != pugi::node_element || is_hidden(node, hiding_)) return;
    at_ = node;
    if (depth > kDeepest || ++points_ > Drawing::kMostPoints)
      throw std::invalid_argument("it is nested too deeply, uses itself or has too many points");
    const std::string_view name = local_name(node);
    place = place * parse_svg_transform(node.attribute("transform").value());
    for (const char* label : {"inkscape:label", "id"}) {
      if (node.attribute(label)) layers.emplace_back(node.attribute(label).value());
    }
    if (name == "use" || name == "svg") place = place * Affine::moved({length(node, "x"), length(node, "y")});
    if (Vec2 size; name == "svg") place = place * viewport(node, node, size);
    if (Vec2 size; name == "use" && local_name(target_of(node)) == "symbol")
      place = place * viewport(target_of(node), node, size);
    if (name == "use") return visit(target_of(node), place, layers, depth + 1, true);
    for (const Polyline& points : shape_of(node)) {
      points_ += points.size();
      if (points.size() > 1) drawing_.lines.push_back({place(points), false, layers});
    }
    if (name != "g" && name != "a" && name != "svg" && name != "switch" && !(name == "symbol" && used))
      return;
    for (const pugi::xml_node& child : node.children()) visit(child, place, layers, depth + 1, false);
  }

  pugi::xml_node target_of(const pugi::xml_node& use) {
    if (named_.empty()) {
      root_.find_node([this](const pugi::xml_node& node) {
        named_.emplace(std::string("#") + node.attribute("id").value(), node);
        return false;
      });
    }
    const std::string link = use.attribute(use.attribute("href") ? "href" : "xlink:href").value();
    if (link.size() < 2 || !named_.contains(link))
      throw std::invalid_argument(fmt::format("\"{}\" is not in this file", link));
    return named_.at(link);
  }

  pugi::xml_node root_;
  pugi::xml_node at_;
  std::set<std::string> hiding_;
  std::map<std::string, pugi::xml_node> named_;
  std::size_t points_ = 0;
  Drawing drawing_;
};

}  // namespace

Drawing read_svg(const std::filesystem::path& file) {
  const std::string text = read_text(file);
  const auto fail = [&](std::ptrdiff_t offset, const std::string& cause) {
    const std::string_view before = std::string_view(text).substr(0, std::max<std::ptrdiff_t>(0, offset));
    return InputError(fmt::format("{}:{}: {}", file.string(), 1 + std::ranges::count(before, '\n'), cause));
  };
  pugi::xml_document document;
  const pugi::xml_parse_result parsed =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) throw fail(parsed.offset, std::string("not valid XML: ") + parsed.description());
  if (local_name(document.document_element()) != "svg") throw fail(0, "is no SVG file");
  Walker walker(document.document_element());
  try {
    return walker.read();
  } catch (const std::invalid_argument& error) {
    throw fail(walker.at().offset_debug(), fmt::format("<{}>: {}", walker.at().name(), error.what()));
  }
}

}  // namespace chladni
