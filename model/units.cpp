#include "model/units.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <vector>

#include "model/text.hpp"

namespace chladni {
namespace {

struct Unit {
  std::string_view name;
  double size = 1;
};

std::vector<Unit> units_of(Dimension dimension) {
  switch (dimension) {
    case Dimension::kNumber:
      return {{"%", 0.01}};
    case Dimension::kLength:
      return {{"m", 1},       {"cm", 1e-2},     {"mm", 1e-3},       {"um", 1e-6},   {"µm", 1e-6},
              {"in", 0.0254}, {"inch", 0.0254}, {"inches", 0.0254}, {"ft", 0.3048}, {"pt", 0.0254 / 72}};
    case Dimension::kPressure:
      return {{"Pa", 1},
              {"kPa", 1e3},
              {"MPa", 1e6},
              {"GPa", 1e9},
              {"N/m2", 1},
              {"kN/m2", 1e3},
              {"N/mm2", 1e6},
              {"psi", 6894.757293168},
              {"ksi", 6894757.293168}};
    case Dimension::kDensity:
      return {{"kg/m3", 1},        {"g/cm3", 1e3},          {"kg/mm3", 1e9},        {"t/mm3", 1e12},
              {"tonne/mm3", 1e12}, {"lb/ft3", 16.01846337}, {"lb/in3", 27679.90471}};
    case Dimension::kLinearDensity:
      return {{"kg/m", 1}, {"g/m", 1e-3}};
    case Dimension::kMass:
      return {{"kg", 1}, {"g", 1e-3}, {"oz", 0.028349523125}, {"lb", 0.45359237}};
    case Dimension::kForce:
      return {{"N", 1}, {"kN", 1e3}, {"kgf", 9.80665}, {"lbf", 4.4482216152605}, {"lb", 4.4482216152605}};
    case Dimension::kFrequency:
      return {{"Hz", 1}, {"kHz", 1e3}, {"1/s", 1}};
    case Dimension::kTime:
      return {{"s", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"µs", 1e-6}};
    case Dimension::kSpeed:
      return {{"m/s", 1}, {"mm/s", 1e-3}, {"um/s", 1e-6}, {"µm/s", 1e-6}, {"in/s", 0.0254}, {"ft/s", 0.3048}};
    case Dimension::kAcceleration:
      return {{"m/s2", 1}, {"mm/s2", 1e-3}, {"in/s2", 0.0254}, {"ft/s2", 0.3048}, {"g", 9.80665}};
    case Dimension::kAngle:
      return {{"deg", 1}, {"degrees", 1}, {"°", 1}, {"rad", 180 / std::numbers::pi}};
    case Dimension::kInterval:
      return {{"cents", 1}, {"cent", 1}};
    case Dimension::kRotationSpring:
      return {{"N/rad", 1}, {"kN/rad", 1e3}, {"Nm/rad/m", 1}};
    case Dimension::kTension:
      return {{"N/m", 1}, {"kN/m", 1e3}, {"N/mm", 1e3}};
    case Dimension::kSurfaceDensity:
      return {{"kg/m2", 1}, {"g/m2", 1e-3}};
  }
  return {};
}

// "kg/m³", "KG/M^3" and "kg / m3" are one unit.
std::string spelling(std::string_view unit) {
  std::string plain = lower_case(unit);
  using Replacement = std::pair<std::string_view, std::string_view>;
  for (const auto& [from, to] :
       std::initializer_list<Replacement>{{"²", "2"}, {"³", "3"}, {"^", ""}, {" ", ""}}) {
    for (std::size_t at = plain.find(from); at != std::string::npos; at = plain.find(from)) {
      plain.replace(at, from.size(), to);
    }
  }
  return plain == "\"" || plain == "″" || plain == "”" ? "in" : plain;
}

// "3/4" or "¾".
std::optional<double> take_proper_fraction(std::string_view& text) {
  using Glyph = std::pair<std::string_view, double>;
  for (const auto& [glyph, value] : std::initializer_list<Glyph>{
           {"¼", 0.25}, {"½", 0.5}, {"¾", 0.75}, {"⅛", 0.125}, {"⅜", 0.375}, {"⅝", 0.625}, {"⅞", 0.875}}) {
    if (!text.starts_with(glyph)) continue;
    text.remove_prefix(glyph.size());
    return value;
  }
  const std::string_view written = text.substr(0, text.find_first_not_of("0123456789/"));
  std::vector<std::string_view> parts = split(written, '/');
  if (parts.size() != 2) return std::nullopt;
  const std::optional<double> numerator = take_number(parts[0]);
  const std::optional<double> denominator = take_number(parts[1]);
  if (!numerator || !denominator || *numerator >= *denominator) return std::nullopt;
  text.remove_prefix(written.size());
  return *numerator / *denominator;
}

// "0.75", "3/4", "19 3/4", "19-3/4" or "19¾".
std::optional<double> take_amount(std::string_view& text) {
  if (const std::optional<double> fraction = take_proper_fraction(text)) return fraction;
  const std::optional<double> number = take_number(text);
  if (!number) return std::nullopt;
  if (text.starts_with('/')) {
    text.remove_prefix(1);
    const std::optional<double> divisor = take_number(text);
    return divisor ? std::optional(*number / *divisor) : std::nullopt;
  }
  std::string_view rest = text.starts_with('-') ? text.substr(1) : trim(text);
  const std::optional<double> fraction =
      *number == std::trunc(*number) ? take_proper_fraction(rest) : std::nullopt;
  if (!fraction) return number;
  text = rest;
  return *number + std::copysign(*fraction, *number);
}

}  // namespace

std::optional<double> unit_size(std::string_view unit, Dimension dimension) {
  if (unit.empty()) return 1;
  const std::string wanted = spelling(unit);
  for (const Unit& known : units_of(dimension)) {
    if (spelling(known.name) == wanted) return known.size;
  }
  return std::nullopt;
}

std::optional<double> parse_quantity(std::string_view text, Dimension dimension, double bare_unit) {
  text = trim(text);
  const std::optional<double> value = take_amount(text);
  if (!value) return std::nullopt;
  text = trim(text);
  const std::optional<double> size = text.empty() ? bare_unit : unit_size(text, dimension);
  if (!size || !std::isfinite(*value * *size)) return std::nullopt;
  return *value * *size;
}

bool could_be_thousands(std::string_view text, char mark) {
  constexpr std::string_view kDigits = "0123456789";
  text = trim(text.substr(text.starts_with('-') ? 1 : 0));
  const std::size_t place = text.find_first_not_of(kDigits);
  if (place < 1 || place > 3 || text[place] != mark || text[0] == '0') return false;
  const std::string_view rest = text.substr(place + 1);
  return std::min(rest.find_first_not_of(kDigits), rest.size()) == 3 &&
         rest.substr(3).find_first_of(",.eE") != 0;
}

std::string with_decimal_point(std::string_view text) {
  const auto digits_at = [text](std::size_t from) {
    return std::min(text.find_first_not_of("0123456789", from), text.size()) - from;
  };
  const std::size_t last = text.find_last_of(",.");
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::size_t width = text.substr(i).starts_with("\u00A0")   ? 2
                              : text.substr(i).starts_with("\u202F") ? 3
                                                                     : 1;
    const bool mark = width > 1 || text[i] == ' ' || text[i] == '\'' ||
                      ((text[i] == ',' || text[i] == '.') && text[i] != text[last]);
    if (mark && i > 0 && last != std::string_view::npos && i < last && digits_at(i - 1) == 1 &&
        digits_at(i + width) == 3) {
      i += width - 1;
    } else {
      plain += text[i] == ',' ? '.' : text[i];
    }
  }
  return plain;
}

bool is_unit(std::string_view text) {
  for (int dimension = 0; dimension <= static_cast<int>(Dimension::kSurfaceDensity); ++dimension) {
    if (unit_size(text, static_cast<Dimension>(dimension))) return true;
  }
  return false;
}

std::string describe_units(Dimension dimension) {
  if (dimension == Dimension::kNumber) return "a number";
  std::vector<std::string_view> names;
  for (const Unit& unit : units_of(dimension)) names.push_back(unit.name);
  return fmt::format("a number, bare or with a unit ({})", fmt::join(names, ", "));
}

}  // namespace chladni
