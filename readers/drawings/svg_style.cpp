#include "readers/drawings/svg_style.hpp"

#include <algorithm>
#include <limits>

#include "model/text.hpp"
#include "readers/drawings/svg_shapes.hpp"

namespace chladni {
namespace {

// In the order of SvgStyle::Property. All from "visibility" on are inherited.
constexpr std::array<const char*, SvgStyle::kProperties> kPropertyNames{
    "display",        "opacity",      "visibility",      "fill", "fill-opacity", "stroke",
    "stroke-opacity", "stroke-width", "stroke-dasharray"};

bool is_zero(std::string_view value) {
  value = trim(value);
  return take_number(value).value_or(1) <= 0;
}

// A colour may carry an opacity of its own, as in rgba(0, 0, 0, 0), rgb(0 0 0 / 0%) or #0000.
bool paints(std::string_view colour) {
  if (colour.starts_with('#'))
    return !(colour.size() == 5 && colour.ends_with('0')) && !(colour.size() == 9 && colour.ends_with("00"));
  if ((colour.starts_with("rgb") || colour.starts_with("hsl")) &&
      (std::ranges::count(colour, ',') == 3 || colour.find('/') != std::string_view::npos))
    return !is_zero(colour.substr(colour.find_last_of(",/") + 1));
  return colour != "none" && colour != "transparent";
}

// Queries for a size or a colour scheme are taken not to hold.
bool holds_on_screen(std::string_view queries) {
  return std::ranges::any_of(split(queries, ','), [](std::string_view query) {
    query = trim(query);
    return query.empty() || query == "all" || query == "screen" || query == "only screen" ||
           query == "not print";
  });
}

std::string without_comments(std::string_view text) {
  std::string plain;
  for (std::size_t open = 0; (open = text.find("/*")) != std::string_view::npos;) {
    plain += text.substr(0, open);
    const std::size_t close = text.find("*/", open + 2);
    text.remove_prefix(close == std::string_view::npos ? text.size() : close + 2);
  }
  return plain += text;
}

}  // namespace

bool SvgStyle::is_removed() const { return values[kDisplay] == "none" || is_zero(values[kOpacity]); }

bool SvgStyle::is_invisible() const {
  return values[kVisibility] == "hidden" || values[kVisibility] == "collapse";
}

bool SvgStyle::is_filled() const { return paints(values[kFill]) && !is_zero(values[kFillOpacity]); }

bool SvgStyle::is_white() const {
  std::string fill = values[kFill];
  std::erase(fill, ' ');
  return fill == "white" || fill == "#fff" || fill == "#ffffff" || fill == "rgb(255,255,255)" ||
         fill == "rgb(100%,100%,100%)";
}

bool SvgStyle::is_stroked() const {
  return !values[kStroke].empty() && paints(values[kStroke]) && !is_zero(values[kStrokeOpacity]);
}

DrawnLine::Stroke SvgStyle::stroke() const {
  // A stroke without width is not shown, but some programs mean a hairline by it. So it counts as auxiliary.
  if (!is_filled() && is_zero(values[kStrokeWidth])) return DrawnLine::Stroke::kDashed;
  std::vector<double> lengths;
  for (std::string_view rest = values[kDashes]; !rest.empty();) {
    const std::optional<double> length = take_number(rest);
    length ? lengths.push_back(*length) : rest.remove_prefix(1);
  }
  if (!is_stroked() || lengths.empty() || lengths[1 % lengths.size()] == 0) return DrawnLine::Stroke::kSolid;
  return lengths.size() >= 4 && lengths[0] != lengths[2] ? DrawnLine::Stroke::kCentreLine
                                                         : DrawnLine::Stroke::kDashed;
}

StyleSheets::StyleSheets(const pugi::xml_node& root) {
  root.find_node([this](const pugi::xml_node& node) {
    if (local_name(node) != "style" || !holds_on_screen(lower_case(node.attribute("media").value())))
      return false;
    std::string sheet;
    for (const pugi::xml_node& part : node.children()) sheet += part.value();
    add_rules(without_comments(sheet), 0);
    return false;
  });
}

std::vector<StyleSheets::Declaration> StyleSheets::declarations_in(std::string_view block) {
  std::vector<Declaration> declarations;
  const std::string plain = lower_case(block);
  for (const std::string_view text : split_css(plain, ';')) {
    const std::size_t colon = text.find(':');
    const std::size_t property =
        std::ranges::find(kPropertyNames, trim(text.substr(0, colon))) - kPropertyNames.begin();
    if (colon == std::string_view::npos || property == kPropertyNames.size()) continue;
    const std::string_view value = text.substr(colon + 1);
    declarations.push_back({static_cast<SvgStyle::Property>(property),
                            std::string(trim(value.substr(0, value.find('!')))),
                            value.find('!') != std::string_view::npos});
  }
  return declarations;
}

void StyleSheets::add_rules(std::string_view sheet, int depth) {
  constexpr int kDeepest = 8;
  for (std::string_view rest = sheet; depth < kDeepest;) {
    const std::size_t open = rest.find('{');
    if (open == std::string_view::npos) return;
    // Statements such as @import end in a semicolon.
    const std::string_view prelude = trim(split_css(rest.substr(0, open), ';').back());
    rest.remove_prefix(open + 1);
    const std::string_view block = rest.substr(0, find_outside_brackets(rest, '}'));
    rest.remove_prefix(std::min(rest.size(), block.size() + 1));
    if (prelude.starts_with('@')) {
      if ((prelude.starts_with("@media") && holds_on_screen(lower_case(prelude.substr(6)))) ||
          prelude.starts_with("@layer"))
        add_rules(block, depth + 1);
      continue;
    }
    const std::vector<Declaration> declarations = declarations_in(block);
    for (const std::string_view text : split_css(declarations.empty() ? "" : prelude, ',')) {
      if (std::optional<CssSelector> selector = CssSelector::parse(text))
        rules_.emplace_back(std::move(*selector), declarations);
    }
  }
}

SvgStyle StyleSheets::style_of(const pugi::xml_node& element, const SvgStyle& parent) {
  SvgStyle style;
  for (std::size_t i = 0; i < style.values.size(); ++i)
    style.values[i] = lower_case(trim(element.attribute(kPropertyNames[i]).value()));
  // Of two that rank alike, the later wins.
  std::array<std::pair<bool, long>, SvgStyle::kProperties> ranks{};
  const auto apply = [&](const std::vector<Declaration>& declarations, long specificity) {
    for (const auto& [property, value, important] : declarations) {
      if (std::pair(important, specificity) < ranks[property]) continue;
      ranks[property] = {important, specificity};
      style.values[property] = value;
    }
  };
  for (const auto& [selector, declarations] : rules_) {
    if (selector.matches(element, steps_)) apply(declarations, selector.specificity());
  }
  apply(declarations_in(without_comments(element.attribute("style").value())),
        std::numeric_limits<long>::max());
  for (std::size_t i = SvgStyle::kVisibility; i < style.values.size(); ++i) {
    if (style.values[i].empty() || style.values[i] == "inherit" || style.values[i] == "unset")
      style.values[i] = parent.values[i];
  }
  return style;
}

}  // namespace chladni
