#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "chladni/load.hpp"
#include "cli/commands.hpp"
#include "cli/summary.hpp"
#include "model/notes.hpp"
#include "model/partials.hpp"

namespace chladni {
namespace {

using Json = nlohmann::ordered_json;

void add_note(double frequency_hz, Json& json) {
  const auto [key, cents] = nearest_note(frequency_hz);
  json["note"] = note_name(key);
  json["cents"] = cents;
}

Json describe(const ModalDatabase& database, const std::optional<SolveRecord>& record) {
  Json json{{"format_version", database.format_version},
            {"kind", database.kind},
            {"mass_kg", database.mass_kg},
            {"rigid_modes", database.rigid.size()},
            {"points", Json::array()},
            {"listeners", Json::array()},
            {"keys", Json::array()}};
  for (const Port& port : database.ports) {
    if (port.key == kNoKey) {
      json["points"].push_back(port.name);
    } else {
      json["keys"].push_back(port.key);
    }
  }
  for (const Listener& listener : database.listeners) json["listeners"].push_back(listener.name);
  if (record) json["approximate_radiation"] = record->approximate_radiation;
  if (database.piano || database.percussion) json["instrument"] = database.piano ? "piano" : database.percussion->kind;
  if (const std::optional<double> strike_hz = strike_note_hz(database.elastic)) {
    json["strike_note"] = {{"frequency_hz", *strike_hz}};
    add_note(*strike_hz, json["strike_note"]);
  }
  const bool meshed = record && record->cells > 0;
  if (meshed) {
    json["unknowns"] = record->unknowns;
    json["inertia"] = {{"counted", record->counted}, {"below_hz", record->counted_below_hz}};
  }
  const ModeSet& modes = database.elastic;
  const std::vector<std::array<int, 2>> counts = nodal_counts(database);
  Json& list = json["modes"] = Json::array();
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    list.push_back({{"frequency_hz", modes.frequency_hz[mode]},
                    {"loss_factor", modes.loss_factor[mode]},
                    {"t60_s", t60_s(modes.frequency_hz[mode], modes.loss_factor[mode])},
                    {"label", modes.label[mode]}});
    add_note(modes.frequency_hz[mode], list.back());
    if (counts[mode][0] >= 0) list.back()["m"] = counts[mode][0];
    if (counts[mode][1] >= 0) list.back()["n"] = counts[mode][1];
    if (meshed) list.back()["error_cents"] = record->error_cents[mode];
    if (record) list.back()["radiation_efficiency"] = record->radiation_efficiency[mode];
  }
  return json;
}

}  // namespace

void print_info(const std::string& file, bool json) {
  const ModalDatabase database = load_database(file);
  const std::optional<SolveRecord> record = read_solve_record(file);
  if (json) {
    fmt::print("{}\n", describe(database, record).dump(2, ' ', false, Json::error_handler_t::replace));
  } else {
    print_summary(file, database, record);
  }
}

}  // namespace chladni
