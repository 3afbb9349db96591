#include "design/sweep.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/toml/model_text.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostCases = 9999;

std::vector<std::string> split_outside_brackets(std::string_view list) {
  std::vector<std::string> items(1);
  int depth = 0;
  for (const char c : list) {
    depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    c == ',' && depth == 0 ? static_cast<void>(items.emplace_back()) : items.back().push_back(c);
  }
  return items;
}

void append_range(std::string_view range, const std::string& argument, std::vector<std::string>& values) {
  const auto fail = [&](std::string_view cause) {
    reject("--vary {}: the range \"{}\" {}", argument, range, cause);
  };
  const std::vector<std::string_view> parts = split(range, ':');
  if (parts.size() != 3) fail("must be FROM:TO:STEP, as in 2mm:4mm:0.5mm");
  std::array<double, 3> numbers{};
  std::string unit;
  for (std::size_t i = 0; i < 3; ++i) {
    std::string_view rest = trim(parts[i]);
    const std::optional<double> number = take_number(rest);
    if (!number || (!unit.empty() && !trim(rest).empty() && unit != trim(rest)))
      fail("must be three numbers in one unit");
    numbers.at(i) = *number;
    if (unit.empty()) unit = trim(rest);
  }
  const auto [from, to, step] = numbers;
  const double steps = std::abs((to - from) / step) + 1e-9;
  if (!(steps < kMostCases)) fail(fmt::format("has more than the limit of {} steps", kMostCases));
  for (int i = 0; i <= steps; ++i) {
    const double value = from + std::copysign(i * step, to - from);
    values.push_back(fmt::format("{:.10g}{}", std::abs(value) < 1e-9 * std::abs(step) ? 0 : value, unit));
  }
}

}  // namespace

Variation parse_variation(const std::string& argument) {
  const std::size_t equals = argument.find('=');
  if (equals == std::string::npos || equals == 0)
    reject("--vary {}: must be KEY=LIST, as in body.thickness=2mm,3mm", argument);
  Variation variation{std::string(trim(argument.substr(0, equals))), {}};
  for (const std::string& item : split_outside_brackets(argument.substr(equals + 1))) {
    std::string_view rest = trim(item);
    if (rest.empty()) reject("--vary {}: has an empty value", argument);
    if (item.find(':') != std::string::npos && take_number(rest)) {
      append_range(item, argument, variation.values);
    } else {
      variation.values.emplace_back(trim(item));
    }
  }
  return variation;
}

std::string toml_value(const std::string& typed) {
  std::string_view rest = typed;
  if (const std::optional<double> number = take_number(rest); number && rest.empty())
    return fmt::format("{}", *number);
  const bool is_toml = typed == "true" || typed == "false" || typed.find_first_of("[{\"") == 0;
  return is_toml ? typed : toml_string(typed);
}

std::vector<std::vector<std::string>> combinations(const std::vector<Variation>& variations) {
  std::vector<std::vector<std::string>> cases(1);
  for (const Variation& variation : variations) {
    if (cases.size() * variation.values.size() > kMostCases)
      reject("--vary: makes more than the limit of {} cases", kMostCases);
    std::vector<std::vector<std::string>> longer;
    for (const std::vector<std::string>& start : cases) {
      for (const std::string& value : variation.values) longer.emplace_back(start).push_back(value);
    }
    cases = std::move(longer);
  }
  return cases;
}

}  // namespace chladni
