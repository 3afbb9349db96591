#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <stdexcept>

#include "chladni/error.hpp"
#include "model/text.hpp"
#include "readers/drawings/drawing.hpp"
#include "readers/drawings/svg_shapes.hpp"
#include "readers/drawings/svg_style.hpp"
#include "readers/drawings/svg_syntax.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

struct Editor {
  std::string_view name;  // Empty if the file does not say.
  double pixels_per_inch = 96;
};

// The program that saved the file last. Inkscape keeps the marks of others, so it comes first.
Editor editor_of(const pugi::xml_node& root, std::string_view text) {
  if (std::string_view version = root.attribute("inkscape:version").value(); !version.empty())
    return take_number(version).value_or(1) < 0.915 ? Editor{"Inkscape before 0.92", 90}
                                                    : Editor{"Inkscape", 96};
  const auto has = [text](std::string_view mark) { return text.find(mark) != std::string_view::npos; };
  if (has("Generator: Adobe Illustrator") || has("ns.adobe.com/AdobeIllustrator") ||
      root.attribute("data-name"))
    return {"Illustrator", 72};
  if (has("Generator: Sketch")) return {"Sketch", 72};
  if (has("<title>OpenSCAD Model</title>")) return {"OpenSCAD", 25.4};
  return {};
}

bool is_in_pixels(std::string_view length) {
  length = trim(length);
  return !length.empty() &&
         (length.ends_with("px") || length.find_last_of("0123456789.") + 1 == length.size());
}

class Walker {
 public:
  explicit Walker(const pugi::xml_node& root) : root_(root), at_(root), sheets_(root) {}

  Drawing read(const Editor& editor) {
    const Viewport screen{editor.pixels_per_inch, {}};
    const NestedViewport page = nest_viewport(screen, root_, root_);
    // The page's lower left corner becomes the origin, and one unit of the viewBox one unit of the drawing.
    const double scale = std::abs(page.to_outer.x.x) > 0 ? std::abs(page.to_outer.x.x) : 1;
    page_ = (1 / scale) * page.outer_size;
    const bool is_sized = screen.length(root_, "width") || screen.length(root_, "height");
    if (is_sized || !editor.name.empty()) drawing_.unit_m = scale * 0.0254 / editor.pixels_per_inch;
    if (!is_sized || !root_.attribute("viewBox") ||
        is_in_pixels(root_.attribute("width").as_string(root_.attribute("height").value()))) {
      drawing_.unit_assumption = fmt::format(
          "is drawn in pixels, taken as {:g} to the inch {}", editor.pixels_per_inch,
          editor.name.empty() ? "though some programs mean 72 or 90" : fmt::format("as in {}", editor.name));
    }
    const Affine upright =
        Affine::scaled(1 / scale, -1 / scale) * Affine::moved({0, -page.outer_size.y}) * page.to_outer;
    const Context context{upright, page.inner, sheets_.style_of(root_, {})};
    for (const pugi::xml_node& child : root_.children()) visit(child, context, false);
    return drawing_;
  }

  [[nodiscard]] const pugi::xml_node& at() const { return at_; }

 private:
  // What an element hands on to those in it.
  struct Context {
    Affine place;
    Viewport viewport;
    SvgStyle style;
    std::vector<std::string> layers{};
    std::string layer{};
    bool removed = false;
    int depth = 0;
  };

  // A fault in what is not shown is passed over.
  void visit(const pugi::xml_node& node, Context context, bool used) {
    constexpr int kDeepest = 64;
    if (node.type() != pugi::node_element) return;
    at_ = node;
    if (++context.depth > kDeepest || (points_ += 10) > Drawing::kMostPoints)
      throw std::length_error("it is nested too deeply, uses itself or has too many points");
    const bool was_invisible = context.style.is_invisible();
    context.style = sheets_.style_of(node, context.style);
    const bool hides = context.style.is_removed() || (context.style.is_invisible() && !was_invisible);
    context.removed = context.removed || context.style.is_removed();
    // What is hidden answers only to the names of what hides it.
    if (hides) context.layers.clear();
    for (const char* label : {"id", "data-name", "inkscape:label"}) {
      if (!node.attribute(label)) continue;
      context.layers.emplace_back(std::string_view(node.attribute(label).value()).substr(0, 200));
      if (local_name(node) == "g") context.layer = context.layers.back();
    }
    try {
      enter(node, context, used);
    } catch (const std::invalid_argument&) {
      if (!hides) throw;
    }
  }

  void enter(const pugi::xml_node& node, Context& context, bool used) {
    const std::string_view name = local_name(node);
    context.place = context.place * parse_svg_transform(node.attribute("transform").value());
    if (name == "use" || name == "svg")
      context.place = context.place * Affine::moved(context.viewport.point(node, "x", "y"));
    const pugi::xml_node target = name == "use" ? target_of(node) : node;
    if (name == "svg" || (name == "use" && local_name(target) == "symbol")) {
      const NestedViewport nested = nest_viewport(context.viewport, target, node);
      context.place = context.place * nested.to_outer;
      context.viewport = nested.inner;
    }
    if (name == "use") return visit(target, context, true);
    for (const Polyline& points : context.viewport.shape_of(node)) {
      points_ += points.size();
      if (points.size() > 1) keep(node, context.place(points), context);
    }
    if (name != "g" && name != "a" && name != "svg" && name != "switch" && !(name == "symbol" && used))
      return;
    for (const pugi::xml_node& child : node.children()) visit(child, context, false);
  }

  void keep(const pugi::xml_node& node, const Polyline& points, const Context& context) {
    const SvgStyle& style = context.style;
    DrawnLine line{points, context.layers, context.layer, style.stroke()};
    const Box box = bounding_box(points);
    const bool is_background = local_name(node) == "rect" && page_.x > 0 &&
                               box.high.x - box.low.x > 0.999 * page_.x &&
                               box.high.y - box.low.y > 0.999 * page_.y &&
                               (style.is_white() || trim(node.attribute("width").value()) == "100%");
    if (context.removed || style.is_invisible()) {
      line.visibility = DrawnLine::Visibility::kHidden;
    } else if (!style.is_stroked() && (!style.is_filled() || is_background || local_name(node) == "line")) {
      line.visibility = DrawnLine::Visibility::kUnpainted;
    }
    drawing_.lines.push_back(std::move(line));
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
  StyleSheets sheets_;
  std::map<std::string, pugi::xml_node> named_;
  Vec2 page_;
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
    return walker.read(editor_of(document.document_element(), text));
  } catch (const std::logic_error& error) {
    throw fail(walker.at().offset_debug(), fmt::format("<{}>: {}", walker.at().name(), error.what()));
  }
}

}  // namespace chladni
