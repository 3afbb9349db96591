#include "readers/drawings/css_selector.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <stdexcept>
#include <tuple>

#include "model/text.hpp"
#include "readers/drawings/svg_shapes.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

constexpr std::string_view kCombinators = " \t\n>+~";
constexpr long kClassWeight = 1000;
constexpr long kIdWeight = 1000000;

// What stands between the bracket at the front and its partner.
std::optional<std::string_view> take_bracket(std::string_view& text, char closing) {
  const std::size_t length = find_outside_brackets(text.substr(1), closing);
  if (length == std::string_view::npos) return std::nullopt;
  const std::string_view inside = text.substr(1, length);
  text.remove_prefix(length + 2);
  return inside;
}

// A backslash protects the next letter, or gives one by its number.
std::string take_identifier(std::string_view& text) {
  std::string name;
  while (!text.empty()) {
    const unsigned char letter = text.front();
    if (letter == '\\' && text.size() > 1) {
      const std::string_view six = text.substr(1, 6);
      const std::string digits(six.substr(0, six.find_first_not_of("0123456789abcdefABCDEF")));
      name += digits.empty() ? std::string{text[1]}
                             : utf8_of(static_cast<char32_t>(std::strtoul(digits.c_str(), nullptr, 16)));
      text.remove_prefix(1 + std::max<std::size_t>(1, digits.size()));
      if (!digits.empty() && text.starts_with(' ')) text.remove_prefix(1);
    } else if (letter >= 128 || std::isalnum(letter) != 0 || letter == '-' || letter == '_') {
      name += text.front();
      text.remove_prefix(1);
    } else {
      break;
    }
  }
  return name;
}

// The a and b of "an + b".
std::pair<long, long> period_and_offset(std::string_view argument) {
  std::string text = lower_case(trim(argument));
  std::erase(text, ' ');
  if (text == "odd" || text == "even") return {2, text == "odd" ? 1 : 0};
  const auto whole = [](const std::string& digits) {
    return std::clamp(std::strtol(digits.c_str(), nullptr, 10), -1000000L, 1000000L);
  };
  const std::size_t n = text.find('n');
  if (n == std::string::npos) return {0, whole(text)};
  const std::string period = text.substr(0, n);
  return {whole(period.empty() || period == "+" || period == "-" ? period + "1" : period),
          whole(text.substr(n + 1))};
}

bool relates(std::string_view found, char relation, std::string_view value) {
  switch (relation) {
    case '=':
      return found == value;
    case '~':
      return std::ranges::count(split(found, ' '), value) > 0;
    case '|':
      return found == value || (found.starts_with(value) && found[value.size()] == '-');
    case '^':
      return !value.empty() && found.starts_with(value);
    case '$':
      return !value.empty() && found.ends_with(value);
    case '*':
      return !value.empty() && found.find(value) != std::string_view::npos;
    default:
      return relation == 0;
  }
}

}  // namespace

std::size_t find_outside_brackets(std::string_view text, char wanted) {
  int depth = 0;
  char quote = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '\\') {
      ++i;
    } else if (quote != 0 || letter == '"' || letter == '\'') {
      quote = quote == 0 ? letter : quote == letter ? '\0' : quote;
    } else if (letter == wanted && depth == 0) {
      return i;
    } else if (letter == '(' || letter == '[' || letter == '{') {
      ++depth;
    } else if (letter == ')' || letter == ']' || letter == '}') {
      depth = std::max(0, depth - 1);
    }
  }
  return std::string_view::npos;
}

std::vector<std::string_view> split_css(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = find_outside_brackets(text, separator)) != std::string_view::npos;
       text.remove_prefix(end + 1))
    parts.push_back(text.substr(0, end));
  parts.push_back(text);
  return parts;
}

std::optional<CssSelector> CssSelector::parse(std::string_view text, int depth) {
  constexpr int kDeepest = 8;
  constexpr std::size_t kMostCompounds = 32;
  CssSelector selector;
  for (text = trim(text); !text.empty() && depth <= kDeepest && selector.compounds_.size() < kMostCompounds;
       text = trim(text)) {
    const bool combined = kCombinators.find(text.front()) != std::string_view::npos;
    selector.compounds_.push_back({combined ? text.front() : ' ', {}});
    text = trim(text.substr(combined ? 1 : 0));
    do {
      if (!selector.take_test(text, depth)) return std::nullopt;
    } while (!text.empty() && kCombinators.find(text.front()) == std::string_view::npos);
  }
  return text.empty() && !selector.compounds_.empty() ? std::optional(selector) : std::nullopt;
}

bool CssSelector::take_test(std::string_view& text, int depth) {
  if (text.empty()) return false;
  const char mark = text.front();
  if (mark == '[') {
    const std::optional<std::string_view> inside = take_bracket(text, ']');
    return inside && add_attribute_test(trim(*inside));
  }
  const bool marked = mark == '#' || mark == '.' || mark == ':';
  text.remove_prefix(text.starts_with("::") ? 2 : marked || mark == '*' || mark == '|' ? 1 : 0);
  if (mark == '*' || mark == '|') return true;
  const std::string name = take_identifier(text);
  if (name.empty()) return false;
  if (mark == ':') {
    const std::optional<std::string_view> argument = text.starts_with('(') ? take_bracket(text, ')') : "";
    return argument && add_pseudo_class(lower_case(name), *argument, depth);
  }
  // A namespace is not checked.
  if (!marked && text.starts_with('|')) return true;
  specificity_ += mark == '#' ? kIdWeight : mark == '.' ? kClassWeight : 1;
  compounds_.back().tests.push_back(mark == '#'   ? Test{Test::Kind::kAttribute, "id", '=', name}
                                    : mark == '.' ? Test{Test::Kind::kAttribute, "class", '~', name}
                                                  : Test{Test::Kind::kName, name});
  return true;
}

bool CssSelector::add_attribute_test(std::string_view inside) {
  Test test{Test::Kind::kAttribute, take_identifier(inside)};
  if (inside.starts_with('|') && !inside.starts_with("|=")) {
    inside.remove_prefix(1);
    test.name += (test.name.empty() ? "" : ":") + take_identifier(inside);
  }
  if (inside = trim(inside); !inside.empty()) {
    const std::size_t equals = inside.find('=');
    if (equals > 1) return false;
    test.relation = inside.front();
    inside = trim(inside.substr(equals + 1));
    if (inside.starts_with('"') || inside.starts_with('\'')) {
      const std::size_t end = inside.find(inside.front(), 1);
      if (end == std::string_view::npos) return false;
      test.value = inside.substr(1, end - 1);
      inside.remove_prefix(end + 1);
    } else {
      test.value = take_identifier(inside);
    }
    test.any_case = lower_case(trim(inside)) == "i";
  }
  specificity_ += kClassWeight;
  compounds_.back().tests.push_back(test);
  return !test.name.empty();
}

bool CssSelector::add_pseudo_class(const std::string& name, std::string_view argument, int depth) {
  Test test{Test::Kind::kNever, name};
  long weight = kClassWeight;
  if (name == "not" || name == "is" || name == "where" || name == "has") {
    test.kind = name == "not" ? Test::Kind::kNoneOf : name == "has" ? Test::Kind::kHas : Test::Kind::kAnyOf;
    weight = 0;
    for (const std::string_view part : split_css(argument, ',')) {
      std::optional<CssSelector> inner = parse(part, depth + 1);
      if (!inner) return false;
      if (name != "where") weight = std::max(weight, inner->specificity_);
      test.selectors.push_back(std::move(*inner));
    }
  } else if (name.ends_with("-child") || name.ends_with("-of-type")) {
    test.kind = Test::Kind::kPosition;
    if (name.starts_with("nth-")) std::tie(test.period, test.offset) = period_and_offset(argument);
  } else if (name == "root") {
    test.kind = Test::Kind::kRoot;
  }
  specificity_ += weight;
  compounds_.back().tests.push_back(std::move(test));
  return true;
}

struct CssSelector::Search {
  std::size_t& steps;

  void step() {
    if (steps-- == 0)
      throw std::length_error("the style sheets take too long to apply; save it as plain SVG");
  }

  // Counted from 1, from either end.
  long position(const pugi::xml_node& element, bool from_last, bool of_type) {
    long count = 0;
    for (pugi::xml_node node = element; node;
         node = from_last ? node.next_sibling() : node.previous_sibling()) {
      step();
      if (node.type() == pugi::node_element && (!of_type || local_name(node) == local_name(element))) ++count;
    }
    return count;
  }

  bool stands_at(const Test& test, const pugi::xml_node& element) {
    const bool of_type = test.name.ends_with("type");
    if (test.name.starts_with("only"))
      return position(element, false, of_type) + position(element, true, of_type) == 2;
    const long past = position(element, test.name.find("last") != std::string::npos, of_type) - test.offset;
    return test.period == 0 ? past == 0 : past % test.period == 0 && past / test.period >= 0;
  }

  bool passes(const Test& test, const pugi::xml_node& element) {
    step();
    const auto fits = [&](const CssSelector& inner) {
      return matches(inner, inner.compounds_.size(), element, {});
    };
    const auto is_around = [&](const CssSelector& inner) {
      return !element.parent()
                  .find_node([&](const pugi::xml_node& node) {
                    return matches(inner, inner.compounds_.size(), node, element);
                  })
                  .empty();
    };
    switch (test.kind) {
      case Test::Kind::kName:
        return local_name(element) == test.name;
      case Test::Kind::kAttribute: {
        const pugi::xml_attribute found = element.attribute(test.name.c_str());
        return found &&
               (test.any_case ? relates(lower_case(found.value()), test.relation, lower_case(test.value))
                              : relates(found.value(), test.relation, test.value));
      }
      case Test::Kind::kPosition:
        return stands_at(test, element);
      case Test::Kind::kAnyOf:
        return std::ranges::any_of(test.selectors, fits);
      case Test::Kind::kNoneOf:
        return std::ranges::none_of(test.selectors, fits);
      case Test::Kind::kHas:
        return std::ranges::any_of(test.selectors, is_around);
      case Test::Kind::kRoot:
        return element.parent().type() == pugi::node_document;
      case Test::Kind::kNever:
        break;
    }
    return false;
  }

  // Whether the first `count` compounds lead to the element: from `anchor`, or from anywhere without one.
  bool matches(const CssSelector& selector, std::size_t count, const pugi::xml_node& element,
               const pugi::xml_node& anchor) {
    step();
    if (element.type() != pugi::node_element) return false;
    if (count == 0) return element == anchor;
    const auto& [combinator, tests] = selector.compounds_[count - 1];
    if (!std::ranges::all_of(tests, [&](const Test& test) { return passes(test, element); })) return false;
    if (count == 1 && !anchor) return true;
    const bool sideways = combinator == '+' || combinator == '~';
    for (pugi::xml_node node = element; (node = sideways ? node.previous_sibling() : node.parent());) {
      if (matches(selector, count - 1, node, anchor)) return true;
      if (node.type() == pugi::node_element && (combinator == '+' || combinator == '>')) break;
    }
    return false;
  }
};

bool CssSelector::matches(const pugi::xml_node& element, std::size_t& steps) const {
  return Search{steps}.matches(*this, compounds_.size(), element, {});
}

}  // namespace chladni
