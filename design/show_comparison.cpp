// A comparison as a page, as text and as JSON.
#include <fmt/ostream.h>

#include "design/comparison.hpp"
#include "exporter/text_output.hpp"
#include "model/notes.hpp"
#include "report/chart.hpp"
#include "report/report.hpp"

namespace chladni {
namespace {

std::string cell(double value, int decimals) {
  return std::isfinite(value) ? fmt::format("{:.{}f}", value, decimals) : "-";
}

std::string json_number(double value) {
  return std::isfinite(value) ? fmt::format("{:.10g}", value) : "null";
}

// `name` holds a {} where the side's letter goes.
std::string json_both(std::string_view name, const Both& both) {
  return fmt::format(R"("{}": {}, "{}": {})", fmt::format(fmt::runtime(name), "a"), json_number(both[0]),
                     fmt::format(fmt::runtime(name), "b"), json_number(both[1]));
}

const std::string& label_of(const Comparison& comparison, const ComparedPair& pair, std::size_t side) {
  return comparison.sides.at(side).playback.elastic.label[side == 0 ? pair.modes.a : pair.modes.b];
}

const std::vector<std::string> kPairHeadings{"Mode A",   "Mode B",   "MAC",  "Hz A", "Hz B", "Cents",
                                             "T60 A, s", "T60 B, s", "dB A", "dB B", "Label"};
const std::vector<std::string> kPartialHeadings{"Partial", "Hz", "dB A", "dB B", "T60 A, s", "T60 B, s"};

std::vector<Page::Row> pair_rows(const Comparison& comparison) {
  std::vector<Page::Row> rows;
  for (const ComparedPair& pair : comparison.pairs) {
    const auto [a, b, mac] = pair.modes;
    rows.push_back(
        {{std::to_string(a + 1), std::to_string(b + 1), cell(mac, 3), cell(pair.frequency_hz[0], 2),
          cell(pair.frequency_hz[1], 2), fmt::format("{:+.1f}", pair.shift_cents()), cell(pair.t60_s[0], 3),
          cell(pair.t60_s[1], 3), cell(pair.level_db[0], 1), cell(pair.level_db[1], 1),
          label_of(comparison, pair, 0)},
         {a, b},
         fmt::format("Modes {} and {}: {:.2f} and {:.2f} Hz, {:+.1f} cents", a + 1, b + 1,
                     pair.frequency_hz[0], pair.frequency_hz[1], pair.shift_cents())});
  }
  return rows;
}

std::vector<Page::Row> partial_rows(const Comparison& comparison) {
  std::vector<Page::Row> rows;
  for (const ComparedPartial& partial : comparison.partials) {
    rows.push_back(
        {{std::to_string(partial.number), cell(partial.frequency_hz, 1), cell(partial.level_db[0], 1),
          cell(partial.level_db[1], 1), cell(partial.t60_s[0], 2), cell(partial.t60_s[1], 2)}});
  }
  return rows;
}

bool by_shape(const Comparison& comparison) {
  return comparison.pairs.empty() || !std::isnan(comparison.pairs.front().modes.mac);
}

std::vector<std::string> introduction(const Comparison& comparison) {
  std::vector<std::string> lines;
  for (std::size_t side = 0; side < 2; ++side)
    lines.push_back(fmt::format("{} is {}. {}", "AB"[side], comparison.sides.at(side).file,
                                one_line_summary(comparison.sides.at(side))));
  if (!comparison.twin.empty()) lines.push_back(comparison.twin);
  lines.push_back(fmt::format("{} modes are paired by {}; {} of A and {} of B have no partner.",
                              comparison.pairs.size(), by_shape(comparison) ? "shape" : "name and frequency",
                              comparison.unpaired[0].size(), comparison.unpaired[1].size()));
  return lines;
}

template <typename Item, typename Across>
std::vector<Series> both_series(const Comparison& comparison, const std::vector<Item>& items, Across across,
                                Both Item::*figure, Series::Style style) {
  std::vector<Series> series{{comparison.sides[0].file, {}, style}, {comparison.sides[1].file, {}, style}};
  for (std::size_t i = 0; i < 2 * items.size(); ++i)
    series[i % 2].points.push_back({across(items[i / 2], i % 2), (items[i / 2].*figure).at(i % 2)});
  return series;
}

}  // namespace

std::string comparison_page(const Comparison& comparison) {
  const std::vector<const ModalBody*> sides{comparison.sides.data(), &comparison.sides[1]};
  Page page(sides[0]->file + " and " + sides[1]->file);
  for (const std::string& line : introduction(comparison)) page.paragraph(line);
  page.heading("Paired modes");
  page.viewers(sides);
  page.table(kPairHeadings, pair_rows(comparison));
  page.heading("Response");
  std::vector<Series> shifts{{by_shape(comparison) ? "MAC over 0.8" : "", {}, Series::Style::kDots},
                             {by_shape(comparison) ? "less alike" : "", {}, Series::Style::kDots, 4}};
  for (const ComparedPair& pair : comparison.pairs)
    shifts[pair.modes.mac > 0.8 ? 0 : 1].points.push_back({pair.frequency_hz[0], pair.shift_cents()});
  page.figure(draw_chart({"Frequency in A, Hz", true}, {"Cents"}, shifts), "Shift of each mode from A to B");
  const auto own_hz = [](const ComparedPair& pair, std::size_t side) {
    return pair.level_db.at(side) > -20 ? pair.frequency_hz.at(side) : NAN;
  };
  page.figure(draw_chart({"Frequency, Hz", true}, {"Level, dB SPL"},
                         both_series(comparison, comparison.pairs, own_hz, &ComparedPair::level_db,
                                     Series::Style::kDots)),
              "Level of each paired mode, after a strike on " + sides[0]->playback.ports.front().name);
  add_curves(page, sides);
  for (const ModalBody* side : sides) page.figure(sketch_mesh(*side), side->file);
  if (comparison.key) {
    page.heading("The partials of " + note_name(*comparison.key));
    const auto number = [](const ComparedPartial& partial, std::size_t) {
      return static_cast<double>(partial.number);
    };
    page.figure(draw_chart({"Partial"}, {"Level, dB SPL"},
                           both_series(comparison, comparison.partials, number, &ComparedPartial::level_db,
                                       Series::Style::kBoth)),
                "Level at the start");
    page.figure(draw_chart({"Partial"}, {"T60, s", true},
                           both_series(comparison, comparison.partials, number, &ComparedPartial::t60_s,
                                       Series::Style::kBoth)),
                "Decay time, over the first second");
    page.table(kPartialHeadings, partial_rows(comparison));
  }
  page.heading("Sounds");
  add_sounds(page, sides);
  for (const ModalBody* side : sides) page.listing("The model of " + side->file, side->model_text);
  return page.finish();
}

void print_comparison(const Comparison& comparison, std::ostream& out) {
  fmt::print(out, "{}\n\n{:>9}\n", fmt::join(introduction(comparison), "\n"), fmt::join(kPairHeadings, " "));
  for (const Page::Row& row : pair_rows(comparison)) fmt::print(out, "{:>9}\n", fmt::join(row.cells, " "));
  if (comparison.key)
    fmt::print(out, "\nThe partials of {}:\n{:>9}\n", note_name(*comparison.key),
               fmt::join(kPartialHeadings, " "));
  for (const Page::Row& row : partial_rows(comparison)) fmt::print(out, "{:>9}\n", fmt::join(row.cells, " "));
}

void print_comparison_json(const Comparison& comparison, std::ostream& out) {
  fmt::print(out, "{{\n  \"a\": {},\n  \"b\": {},\n  \"twin\": {},\n", json_text(comparison.sides[0].file),
             json_text(comparison.sides[1].file),
             comparison.twin.empty() ? "null" : json_text(comparison.twin));
  for (std::size_t side = 0; side < 2; ++side) {
    std::vector<std::size_t> numbers = comparison.unpaired.at(side);
    for (std::size_t& number : numbers) ++number;
    const std::vector<double>& frequencies = comparison.sides.at(side).playback.elastic.frequency_hz;
    fmt::print(out, "  \"band_{}_hz\": [{}, {}],\n", "ab"[side], frequencies.front(), frequencies.back());
    fmt::print(out, "  \"unpaired_{}\": [{}],\n", "ab"[side], fmt::join(numbers, ", "));
  }
  std::vector<std::string> items;
  for (const ComparedPair& pair : comparison.pairs) {
    items.push_back(fmt::format(
        R"({{"mode_a": {}, "mode_b": {}, "mac": {}, "shift_cents": {}, {}, {}, {}, {}, "label_a": {}, "label_b": {}}})",
        pair.modes.a + 1, pair.modes.b + 1, json_number(pair.modes.mac), json_number(pair.shift_cents()),
        json_both("frequency_{}_hz", pair.frequency_hz), json_both("t60_{}_s", pair.t60_s),
        json_both("level_{}_db", pair.level_db), json_both("directivity_{}_db", pair.directivity_db),
        json_text(label_of(comparison, pair, 0)), json_text(label_of(comparison, pair, 1))));
  }
  fmt::print(out, "  \"pairs\": [\n    {}\n  ],\n", fmt::join(items, ",\n    "));
  items.clear();
  for (const ComparedPartial& partial : comparison.partials) {
    items.push_back(fmt::format(R"({{"number": {}, "frequency_hz": {}, {}, {}}})", partial.number,
                                json_number(partial.frequency_hz), json_both("level_{}_db", partial.level_db),
                                json_both("t60_{}_s", partial.t60_s)));
  }
  fmt::print(out, "  \"key\": {},\n  \"partials\": [\n    {}\n  ]\n}}\n",
             comparison.key ? std::to_string(*comparison.key) : "null", fmt::join(items, ",\n    "));
}

}  // namespace chladni
