#include "report/report.hpp"

#include <fmt/format.h>

#include "model/notes.hpp"
#include "model/partials.hpp"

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

void add_modes(Page& page, const ModalBody& body) {
  const ModeSet& modes = body.playback.elastic;
  const bool meshed = body.record && !body.record->error_cents.empty();
  const std::vector<double> thinning = body.shapes ? body.shapes->thinning_cents() : std::vector<double>{};
  std::vector<std::string> headings{"Mode", "Hz", "Label", "Note, cents", "T60, s", "Loss factor"};
  if (body.record) headings.emplace_back("Radiation efficiency");
  if (meshed) headings.emplace_back("Error, cents");
  if (!thinning.empty()) headings.emplace_back("Cents for 1 mm off all over");
  std::vector<Page::Row> rows;
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    const double hz = modes.frequency_hz[mode];
    std::vector<std::string> cells{std::to_string(mode + 1),
                                   fmt::format("{:.2f}", hz),
                                   modes.label[mode],
                                   note_and_cents(hz),
                                   fmt::format("{:.3g}", t60_s(hz, modes.loss_factor[mode])),
                                   fmt::format("{:.3g}", modes.loss_factor[mode])};
    if (body.undetermined.decays) cells[4] = cells[5] = "-";
    if (body.record) cells.push_back(fmt::format("{:.3g}", body.record->radiation_efficiency[mode]));
    if (meshed) cells.push_back(fmt::format("{:.2f}", body.record->error_cents[mode]));
    if (!thinning.empty()) cells.push_back(fmt::format("{:+.1f}", thinning[mode]));
    rows.push_back({cells, {mode}, fmt::format("Mode {}: {:.2f} Hz, {}", mode + 1, hz, modes.label[mode])});
  }
  page.heading("Modes");
  page.viewers({&body});
  page.table(headings, rows);
}

std::string sketch_caption(const ModalBody& body) {
  const bool is_section = !body.playback.bodies.empty();
  if (!body.record || body.record->cells == 0) return is_section ? "Section" : "Geometry";
  return fmt::format("{} {} cells of degree {}",
                     body.playback.kind == "solid" ? "Geometry, solved on" : "Geometry and mesh:",
                     body.record->cells, body.record->degree);
}

}  // namespace

std::string one_line_summary(const ModalBody& body) {
  const ModalDatabase& database = body.playback;
  const std::string caveat = body.undetermined.caveat();
  const bool approximate = body.record && body.record->approximate_radiation;
  return fmt::format("A {}{}, with {} modes from {:.4g} to {:.5g} Hz.{}{}",
                     database.kind == "revolved"   ? "solid of revolution"
                     : database.kind == "measured" ? "measured body"
                                                   : database.kind,
                     database.mass_kg > 0 ? fmt::format(" of {:.4g} kg", database.mass_kg) : "", body.modes(),
                     database.elastic.frequency_hz.front(), database.elastic.frequency_hz.back(),
                     approximate ? " Its radiation is approximate." : "", caveat.empty() ? "" : " " + caveat);
}

std::string report_page(const ModalBody& body) {
  Page page(std::filesystem::path(body.file).filename().string());
  page.paragraph(one_line_summary(body));
  if (body.record && !body.record->air.empty()) page.paragraph("The air: " + body.record->air + ".");
  for (const std::string& caveat : body.record ? body.record->caveats : std::vector<std::string>{})
    page.paragraph(caveat);
  add_partials(page, body.playback.elastic);
  add_modes(page, body);
  page.heading("Geometry and response");
  page.figure(sketch_mesh(body), sketch_caption(body));
  add_curves(page, {&body});
  page.heading("Sounds");
  add_sounds(page, {&body});
  page.listing("The model file", body.model_text);
  return page.finish();
}

}  // namespace chladni
