#include "readers/solids/word_reader.hpp"

#include <algorithm>

#include "model/reject.hpp"
#include "model/text.hpp"

namespace chladni {

std::optional<double> mesh_number(std::string_view word) {
  std::string_view rest = word;
  if (const std::optional<double> value = take_number(rest); !value || rest.empty()) return value;
  std::string plain = lower_case(word);
  std::ranges::replace(plain, 'd', 'e');
  std::ranges::replace(plain, ',', '.');
  rest = plain;
  const std::optional<double> value = take_number(rest);
  return rest.empty() ? value : std::nullopt;
}

std::string printable(std::string_view word) {
  std::string shown(word.substr(0, 40));
  std::ranges::replace_if(
      shown, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  return shown;
}

std::string_view WordReader::word() {
  const auto is_blank = [](char letter) { return static_cast<unsigned char>(letter) <= ' '; };
  rest_.remove_prefix(std::ranges::find_if_not(rest_, is_blank) - rest_.begin());
  return bytes(std::ranges::find_if(rest_, is_blank) - rest_.begin());
}

std::string_view WordReader::line() {
  std::string_view found = bytes(std::min(rest_.find('\n'), rest_.size()));
  rest_.remove_prefix(rest_.empty() ? 0 : 1);
  while (found.ends_with('\r')) found.remove_suffix(1);
  return trim(found);
}

std::string_view WordReader::bytes(std::size_t count) {
  if (count > rest_.size()) reject("{}: is cut short", file_.string());
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

double WordReader::number() {
  const std::string_view text = word();
  const std::optional<double> value = mesh_number(text);
  if (!value) fail_on(text, "a number");
  return *value;
}

long WordReader::whole_number() {
  const double value = number();
  if (value != std::round(value) || !is_coordinate(value))
    fail(fmt::format("{} is not a whole number", value));
  return static_cast<long>(value);
}

Vec3 WordReader::position() {
  const Vec3 place{number(), number(), number()};
  if (!std::ranges::all_of(place, is_coordinate)) fail("has a point that is too far away");
  return place;
}

void WordReader::fail(std::string_view complaint) const {
  const std::string_view read = text_.substr(0, text_.size() - rest_.size());
  reject("{}:{}: {}", file_.string(), first_line_ + std::ranges::count(read, '\n'), complaint);
}

void WordReader::fail_on(std::string_view word, std::string_view expected) const {
  fail(word.empty() ? fmt::format("is cut short, and lacks {}", expected)
                    : fmt::format("has \"{}\" in place of {}", printable(word), expected));
}

}  // namespace chladni
