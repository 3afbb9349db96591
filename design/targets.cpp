#include "design/matching.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/tables/table.hpp"

namespace chladni {

Targets read_targets(const std::filesystem::path& file) {
  constexpr std::size_t kMostTargets = 200;
  constexpr double kHighestMode = 400;
  const Table table(file, 1);
  Targets targets;
  targets.warnings = table.warnings();
  std::optional<Table::Column> values = table.find({"frequency", "f"}, Dimension::kFrequency);
  if (!values) {
    values = table.find({"ratio"}, Dimension::kNumber);
    targets.are_ratios = true;
  }
  if (!values) table.fail_header("needs a column headed frequency_hz, or ratio");
  if (table.rows() > kMostTargets)
    table.fail_header(fmt::format("has more than the limit of {} rows", kMostTargets));
  const std::optional<Table::Column> modes = table.find({"mode"}, Dimension::kNumber);
  const std::optional<Table::Column> labels = table.find({"label", "partial"}, Dimension::kNumber);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    // A mode that was looked for and not found.
    if (table.text(row, *values).empty()) continue;
    Target target{table.origin(row), table.value(row, *values), std::nullopt,
                  labels ? lower_case(table.text(row, *labels)) : ""};
    const auto fail = [&target](std::string_view cause) { reject("{}: {}", target.origin, cause); };
    if (!(target.value >= 1e-3 && target.value <= 1e6)) fail("the value must be from 0.001 to 1e6");
    if (const std::optional<double> mode = modes ? table.optional_value(row, *modes) : std::nullopt) {
      if (*mode < 1 || *mode > kHighestMode || *mode != std::round(*mode))
        fail(fmt::format("a mode is a whole number from 1 to {}", kHighestMode));
      target.mode = static_cast<int>(*mode);
      if (std::ranges::count(targets.all, target.mode, &Target::mode) > 0)
        fail("names its mode a second time");
    }
    // These name no mode in particular.
    if (target.label == "bending" || target.label == "in-plane") target.label.clear();
    if (targets.are_ratios && !target.is_assigned()) fail("a ratio needs a mode or a label");
    targets.all.push_back(target);
  }
  if (targets.all.empty()) table.fail_header("has no values under it");
  std::ranges::stable_sort(targets.all, {}, &Target::value);
  return targets;
}

}  // namespace chladni
