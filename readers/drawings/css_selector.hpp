#pragma once

#include <cstddef>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace chladni {

/// The first place of a letter in CSS text that is in no bracket and no quotes, or npos.
std::size_t find_outside_brackets(std::string_view text, char wanted);
/// The parts between such places.
std::vector<std::string_view> split_css(std::string_view text, char separator);

/// One CSS selector, such as `#top > g.notes path:not([fill])`. States such as `:hover` match nothing.
class CssSelector {
 public:
  /// Empty if it is not valid.
  static std::optional<CssSelector> parse(std::string_view text, int depth = 0);

  /// An id counts a million, a class or an attribute a thousand, and a name one.
  [[nodiscard]] long specificity() const { return specificity_; }
  /// Counts `steps` down as it works, and throws std::length_error when none are left.
  [[nodiscard]] bool matches(const pugi::xml_node& element, std::size_t& steps) const;

 private:
  struct Test {
    enum class Kind { kName, kAttribute, kPosition, kAnyOf, kNoneOf, kHas, kRoot, kNever };
    Kind kind = Kind::kNever;
    std::string name{};  ///< Of the element, the attribute or the positional pseudo-class.
    char relation = 0;   ///< Of an attribute to `value`: one of = ~ | ^ $ *, or 0 if it need only be there.
    std::string value{};
    bool any_case = false;
    long period = 0;  ///< With `offset`, the a and b of an + b.
    long offset = 1;
    std::vector<CssSelector> selectors{};
  };
  struct Compound {
    char combinator = ' ';  ///< To the one before: a blank, or one of > + ~.
    std::vector<Test> tests;
  };
  struct Search;

  bool take_test(std::string_view& text, int depth);
  bool add_attribute_test(std::string_view inside);
  bool add_pseudo_class(const std::string& name, std::string_view argument, int depth);

  std::vector<Compound> compounds_;
  long specificity_ = 0;
};

}  // namespace chladni
