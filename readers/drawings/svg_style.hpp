#pragma once

#include <array>
#include <cstddef>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "readers/drawings/css_selector.hpp"
#include "readers/drawings/drawing.hpp"

namespace chladni {

/// The properties that decide whether and how an element is seen. Empty text stands for the default.
struct SvgStyle {
  enum Property {
    kDisplay,
    kOpacity,
    kVisibility,
    kFill,
    kFillOpacity,
    kStroke,
    kStrokeOpacity,
    kStrokeWidth,
    kDashes,
    kProperties
  };
  std::array<std::string, kProperties> values;

  /// Whether it is left out, with all that it holds.
  [[nodiscard]] bool is_removed() const;
  /// Whether it is left out, though what it holds may show.
  [[nodiscard]] bool is_invisible() const;
  [[nodiscard]] bool is_filled() const;
  [[nodiscard]] bool is_white() const;
  [[nodiscard]] bool is_stroked() const;
  [[nodiscard]] DrawnLine::Stroke stroke() const;
};

/// The style sheets of a document, as a screen applies them.
class StyleSheets {
 public:
  explicit StyleSheets(const pugi::xml_node& root);

  /// By CSS's cascade of attributes, rules and `style`. Throws std::length_error if that takes too long.
  SvgStyle style_of(const pugi::xml_node& element, const SvgStyle& parent);

 private:
  struct Declaration {
    SvgStyle::Property property = SvgStyle::kDisplay;
    std::string value;
    bool important = false;
  };

  static std::vector<Declaration> declarations_in(std::string_view block);
  void add_rules(std::string_view sheet, int depth);

  std::vector<std::pair<CssSelector, std::vector<Declaration>>> rules_;
  std::size_t steps_ = 50000000;
};

}  // namespace chladni
