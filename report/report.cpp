#include "report/report.hpp"

#include <fmt/format.h>

#include <numeric>

#include "model/notes.hpp"
#include "model/partials.hpp"
#include "report/sections.hpp"
#include "report/sketch.hpp"

namespace chladni {
namespace {

void add_partials(Page& page, const ModeSet& modes) {
  std::vector<Page::Row> rows;
  for (const NamedPartial& partial : named_partials(modes)) {
    rows.push_back({{partial.name, partial.pattern, fmt::format("{:.2f}", partial.frequency_hz),
                     note_and_cents(partial.frequency_hz),
                     partial.cents_from_ideal ? fmt::format("{:+.1f}", *partial.cents_from_ideal) : "",
                     fmt::format("{:.2f}", partial.split_hz), fmt::format("{:.3g}", partial.t60_s)}});
  }
  if (rows.empty()) return;
  page.heading("Partials");
  if (const std::optional<double> strike_hz = strike_note_hz(modes))
    page.paragraph(
        fmt::format("The strike note is {:.2f} Hz, {} cents. The ideal ratios to it are 0.5 : 1 : 1.2 : 1.5 "
                    ": 2 and upward.",
                    *strike_hz, note_and_cents(*strike_hz)));
  page.table({"Partial", "Pattern", "Hz", "Note, cents", "Cents from ideal", "Warble, Hz", "T60, s"}, rows);
}

void add_modes(Page& page, const Contents& contents) {
  const ModeSet& modes = contents.playback.elastic;
  const bool meshed = contents.record && !contents.record->error_cents.empty();
  const bool thinnable = contents.playback.bodies.empty() && !contents.removal_cents.empty();
  std::vector<std::string> headings{"Mode", "Hz", "Label", "Note, cents", "T60, s", "Loss factor"};
  if (contents.record) headings.emplace_back("Radiation efficiency");
  if (meshed) headings.emplace_back("Error, cents");
  if (thinnable) headings.emplace_back("Cents for 1 mm off all over");
  std::vector<Page::Row> rows;
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    const double hz = modes.frequency_hz[mode];
    std::vector<std::string> cells{std::to_string(mode + 1),
                                   fmt::format("{:.2f}", hz),
                                   modes.label[mode],
                                   note_and_cents(hz),
                                   fmt::format("{:.3g}", t60_s(hz, modes.loss_factor[mode])),
                                   fmt::format("{:.3g}", modes.loss_factor[mode])};
    if (contents.record) cells.push_back(fmt::format("{:.3g}", contents.record->radiation_efficiency[mode]));
    if (meshed) cells.push_back(fmt::format("{:.2f}", contents.record->error_cents[mode]));
    if (thinnable) {
      const float* cents = &contents.removal_cents[mode * contents.patches.size()];
      cells.push_back(fmt::format("{:+.1f}", std::accumulate(cents, cents + contents.patches.size(), 0.0)));
    }
    rows.push_back({cells, {mode}, fmt::format("Mode {}: {:.2f} Hz, {}", mode + 1, hz, modes.label[mode])});
  }
  page.heading("Modes");
  page.viewers({&contents});
  page.table(headings, rows);
}

}  // namespace

std::string one_line_summary(const Contents& contents) {
  const ModalDatabase& database = contents.playback;
  const bool approximate = contents.record && contents.record->approximate_radiation;
  return fmt::format("A {}{}, with {} modes from {:.4g} to {:.5g} Hz.{}",
                     database.kind == "revolved"   ? "solid of revolution"
                     : database.kind == "measured" ? "measured body"
                                                   : database.kind,
                     database.mass_kg > 0 ? fmt::format(" of {:.4g} kg", database.mass_kg) : "",
                     contents.modes(), database.elastic.frequency_hz.front(),
                     database.elastic.frequency_hz.back(),
                     approximate ? " Its radiation is approximate." : "");
}

std::string report_page(const Contents& contents) {
  Page page(std::filesystem::path(contents.file).filename().string());
  page.paragraph(one_line_summary(contents));
  add_partials(page, contents.playback.elastic);
  add_modes(page, contents);
  page.heading("Geometry and response");
  page.figure(sketch_mesh(contents), contents.surface.nodes.empty()
                                         ? "Section"
                                         : fmt::format("Geometry and mesh: {} cells of degree {}",
                                                       contents.surface.cells(), contents.surface.degree));
  add_curves(page, {&contents});
  page.heading("Sounds");
  add_sounds(page, {&contents});
  page.listing("The model file", contents.model_text);
  return page.finish();
}

}  // namespace chladni
