#include <fmt/format.h>

#include <algorithm>

#include "design/sweep.hpp"
#include "exporter/text_output.hpp"
#include "model/text.hpp"
#include "report/chart.hpp"

namespace chladni {
namespace {

// The numbers of a variation if they share one unit, which is set; or else 1, 2, 3 and so on.
std::vector<double> positions(const Variation& variation, std::string& label) {
  std::vector<double> numbers;
  std::vector<std::string_view> units;
  for (std::string_view value : variation.values) {
    if (const std::optional<double> number = take_number(value)) numbers.push_back(*number);
    units.push_back(trim(value));
  }
  label = variation.key + (units[0].empty() ? "" : ", " + std::string(units[0]));
  if (numbers.size() == units.size() && std::ranges::count(units, units[0]) == std::ssize(units))
    return numbers;
  label = fmt::format("{}: value 1 to {}", variation.key, units.size());
  numbers.clear();
  while (numbers.size() < units.size()) numbers.push_back(static_cast<double>(numbers.size() + 1));
  return numbers;
}

}  // namespace

std::string sweep_table(const std::vector<Variation>& variations, const std::vector<CaseResult>& results) {
  std::size_t modes = 0;
  for (const CaseResult& result : results) modes = std::max(modes, result.frequency_hz.size());
  std::string csv = "case";
  for (const Variation& variation : variations) csv += "," + csv_text(variation.key);
  csv += ",status,mass_kg";
  for (std::size_t mode = 1; mode <= modes; ++mode) csv += fmt::format(",f{}_hz", mode);
  for (std::size_t i = 0; i < results.size(); ++i) {
    const CaseResult& result = results[i];
    csv += fmt::format("\n{}", i + 1);
    for (const std::string& value : result.values) csv += "," + csv_text(value);
    csv += result.failure.empty() ? fmt::format(",ok,{:.7g}", result.mass_kg)
                                  : "," + csv_text("failed: " + result.failure) + ",";
    for (const double frequency_hz : result.frequency_hz)
      csv += std::isnan(frequency_hz) ? "," : fmt::format(",{:.8g}", frequency_hz);
    csv += std::string(modes - result.frequency_hz.size(), ',');
  }
  return csv + "\n";
}

std::string sweep_plot(const std::vector<Variation>& variations, const std::vector<CaseResult>& results) {
  Axis across;
  const std::vector<double> numbers = positions(variations.front(), across.label);
  // With one variation each mode has a colour, and with more each combination of the others has.
  const std::size_t families = results.size() / numbers.size();
  const std::size_t modes = families == 1 ? 7 : 3;
  std::vector<Series> series;
  for (std::size_t line = 0; line < std::min<std::size_t>(families, 14) * modes; ++line) {
    const std::size_t family = line / modes;
    const std::size_t mode = line % modes;
    Series one{"", {}, Series::Style::kBoth, static_cast<int>(families == 1 ? mode : family)};
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      const std::vector<double>& frequencies = results[i * families + family].frequency_hz;
      if (mode < frequencies.size() && !std::isnan(frequencies[mode]))
        one.points.push_back({numbers[i], frequencies[mode]});
    }
    std::ranges::sort(one.points, {}, &Vec2::x);
    if (families == 1) one.name = fmt::format("mode {}", mode + 1);
    if (families > 1 && mode == 0)
      one.name = fmt::format("{}", fmt::join(std::span(results[family].values).subspan(1), ", "));
    if (!one.points.empty()) series.push_back(one);
  }
  return draw_chart(across, {"Frequency, Hz", true}, series) + "\n";
}

}  // namespace chladni
