#include "readers/tunings/scala.hpp"

#include <fmt/format.h>

#include <cmath>

#include "chladni/piano.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

constexpr int kMostDegrees = 100000;

// The lines of a Scala file that are not comments.
class Lines {
 public:
  explicit Lines(const std::filesystem::path& file)
      : file_(file.string()), text_(read_text(file)), lines_(split(text_, '\n')) {}
  Lines(const Lines&) = delete;
  Lines& operator=(const Lines&) = delete;

  std::optional<std::string_view> next(bool may_be_blank = false) {
    while (read_ < lines_.size()) {
      const std::string_view line = trim(lines_[read_++]);
      if (!line.starts_with('!') && (may_be_blank || !line.empty())) return line;
    }
    return std::nullopt;
  }

  std::string_view expect(std::string_view what) {
    const std::optional<std::string_view> line = next();
    if (!line) fail(fmt::format("the file ends before {}", what));
    return *line;
  }

  [[nodiscard]] int integer(std::string_view line, std::string_view what, int lowest, int highest) const {
    const std::optional<double> value = take_number(line);
    if (!value || *value != std::round(*value) || *value < lowest || *value > highest)
      fail(fmt::format("{} must be a whole number from {} to {}", what, lowest, highest));
    return static_cast<int>(*value);
  }

  int integer(std::string_view what, int lowest, int highest) {
    return integer(expect(what), what, lowest, highest);
  }

  [[noreturn]] void fail(std::string_view complaint) const { reject("{}:{}: {}", file_, read_, complaint); }

 private:
  std::string file_;
  std::string text_;
  std::vector<std::string_view> lines_;
  std::size_t read_ = 0;
};

bool has_decimal_comma(std::string_view rest) {
  return rest.size() > 1 && rest[0] == ',' && rest[1] >= '0' && rest[1] <= '9';
}

// A value with a full stop is in cents; any other is a ratio. What follows the value is a remark.
double read_pitch(Lines& lines, std::string_view what) {
  const std::string_view line = lines.expect(what);
  std::string_view rest = line;
  const std::optional<double> number = take_number(rest);
  if (number && !has_decimal_comma(rest)) {
    if (line.substr(0, line.size() - rest.size()).find('.') != std::string_view::npos) return *number;
    std::optional<double> divisor = 1;
    if (rest = trim(rest); rest.starts_with('/')) {
      rest = trim(rest.substr(1));
      divisor = take_number(rest);
    }
    if (divisor && *number > 0 && *divisor > 0) return 1200 * std::log2(*number / *divisor);
  }
  lines.fail(
      fmt::format("\"{}\" must be cents with a full stop, as 701.955, or a positive ratio, as 3/2", line));
}

long floor_divide(long value, long divisor) { return value / divisor - (value % divisor < 0 ? 1 : 0); }

double degree_cents(const ScaleCents& scale, long degree) {
  const long periods = floor_divide(degree, std::ssize(scale));
  const long step = degree - periods * std::ssize(scale);
  return static_cast<double>(periods) * scale.back() + (step == 0 ? 0 : scale[step - 1]);
}

std::optional<double> key_cents(const ScaleCents& scale, const KeyboardMap& map, int key) {
  const long offset = key - map.middle_key;
  if (map.degrees.empty()) return degree_cents(scale, offset);
  const long repeats = floor_divide(offset, std::ssize(map.degrees));
  const std::optional<int> degree = map.degrees[offset - repeats * std::ssize(map.degrees)];
  if (!degree) return std::nullopt;
  const double octave = map.octave_degree == 0 ? scale.back() : degree_cents(scale, map.octave_degree);
  return static_cast<double>(repeats) * octave + degree_cents(scale, *degree);
}

}  // namespace

ScaleCents read_scala_scale(const std::filesystem::path& file) {
  Lines lines(file);
  lines.next(true);  // The description.
  ScaleCents scale(lines.integer("the number of notes", 1, kMostDegrees));
  for (std::size_t i = 0; i < scale.size(); ++i) {
    scale[i] = read_pitch(lines, fmt::format("note {} of {}", i + 1, scale.size()));
  }
  return scale;
}

KeyboardMap read_keyboard_map(const std::filesystem::path& file) {
  Lines lines(file);
  KeyboardMap map;
  map.degrees.resize(lines.integer("the size of the map", 0, kMostDegrees));
  map.first_key = lines.integer("the first key", 0, 127);
  map.last_key = lines.integer("the last key", 0, 127);
  map.middle_key = lines.integer("the middle key", -256, 256);
  map.reference_key = lines.integer("the reference key", -256, 256);
  std::string_view frequency = lines.expect("the reference frequency");
  map.reference_hz = take_number(frequency).value_or(0);
  if (map.reference_hz <= 0 || has_decimal_comma(frequency))
    lines.fail("the reference frequency must be a positive number, as 440.0");
  map.octave_degree = lines.integer("the degree of the octave", 0, kMostDegrees);
  for (std::optional<int>& degree : map.degrees) {
    const std::optional<std::string_view> line = lines.next();
    if (line && !lower_case(*line).starts_with('x')) {
      degree = lines.integer(*line, "a degree other than x", -kMostDegrees, kMostDegrees);
    }
  }
  if (!key_cents({1200}, map, map.reference_key)) {
    lines.fail(fmt::format("the reference key {} is left out of the map", map.reference_key));
  }
  return map;
}

std::optional<double> scala_pitch_hz(const ScaleCents& scale, const KeyboardMap& map, int key) {
  if (key < map.first_key || key > map.last_key) return equal_tempered_hz(key);
  const std::optional<double> cents = key_cents(scale, map, key);
  const std::optional<double> reference = key_cents(scale, map, map.reference_key);
  if (!cents || !reference) return std::nullopt;
  return map.reference_hz * std::exp2((*cents - *reference) / 1200);
}

}  // namespace chladni
