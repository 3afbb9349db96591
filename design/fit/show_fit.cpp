// A fit as text and as JSON.
#include <fmt/ostream.h>

#include "design/fit/fit.hpp"
#include "exporter/text_output.hpp"

namespace chladni {

void print_fit(const Fit& fit, std::ostream& out) {
  fmt::print(out, "{:34} {:>12} {:>12} {:>12}\n", "value", "start", "fitted", "uncertainty");
  for (const FittedValue& value : fit.values) {
    fmt::print(out, "{:34} {:12.5g} {:12.5g} {:>12}{}{}\n", value.name, value.start, value.value,
               value.deviation ? fmt::format("+-{:.2g}", *value.deviation) : "",
               value.determined ? "" : "  not determined", value.at_bound ? "  at its bound" : "");
  }
  fmt::print(out, "\n{:>10} {:>5} {:>12} {:>9} {:>8}  label\n", "target", "mode", "fitted/Hz", "cents", "%");
  for (const FittedTarget& row : fit.targets) {
    if (row.mode) {
      fmt::print(out, "{:10.6g} {:5} {:12.3f} {:+9.1f} {:+8.2f}  {}\n", row.target.value, *row.mode + 1,
                 row.frequency_hz, row.miss_cents, 100 * (std::exp2(row.miss_cents / 1200) - 1), row.label);
    } else {
      fmt::print(out, "{:10.6g}     -  matches no mode\n", row.target.value);
    }
  }
  for (const auto& [mode, frequency_hz] : fit.unobserved)
    fmt::print(out, "{:>10} {:5} {:12.3f}  is not among the targets\n", "-", mode + 1, frequency_hz);
}

void print_fit_json(const Fit& fit, std::ostream& out) {
  std::vector<std::string> items;
  for (const FittedValue& value : fit.values) {
    items.push_back(fmt::format(
        R"({{"key": {}, "start": {}, "value": {}, "uncertainty": {}, "determined": {}, "at_bound": {}}})",
        json_text(value.name), value.start, value.value,
        value.deviation ? fmt::format("{}", *value.deviation) : "null", value.determined, value.at_bound));
  }
  fmt::print(out, "{{\n  \"values\": [\n    {}\n  ],\n", fmt::join(items, ",\n    "));
  items.clear();
  for (const FittedTarget& row : fit.targets) {
    items.push_back(
        row.mode
            ? fmt::format(
                  R"({{"target": {}, "mode": {}, "label": {}, "frequency_hz": {}, "miss_cents": {}}})",
                  row.target.value, *row.mode + 1, json_text(row.label), row.frequency_hz, row.miss_cents)
            : fmt::format(R"({{"target": {}, "mode": null}})", row.target.value));
  }
  std::vector<std::size_t> unobserved;
  for (const auto& [mode, frequency_hz] : fit.unobserved) unobserved.push_back(mode + 1);
  fmt::print(out, "  \"targets\": [\n    {}\n  ],\n  \"unobserved_modes\": [{}]\n}}\n",
             fmt::join(items, ",\n    "), fmt::join(unobserved, ", "));
}

}  // namespace chladni
