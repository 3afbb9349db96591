#include <nlohmann/json.hpp>

#include "chladni/instrument_kind.hpp"
#include "exporter/formats/formats.hpp"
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

Json describe(const ModalBody& body) {
  const ModalDatabase& database = body.playback;
  const std::optional<SolveRecord>& record = body.record;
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
  if (record && !record->air.empty()) json["air"] = record->air;
  if (record) json["approximate_radiation"] = record->approximate_radiation;
  if (const std::string kind = instrument_kind(database); !kind.empty()) json["instrument"] = kind;
  if (database.replay) json["root_key"] = database.replay->root_key;
  if (const std::optional<double> strike_hz = strike_note_hz(database.elastic)) {
    json["strike_note"] = {{"frequency_hz", *strike_hz}};
    add_note(*strike_hz, json["strike_note"]);
  }
  const bool meshed = record && !record->error_cents.empty();
  if (meshed) {
    json["unknowns"] = record->unknowns;
    json["inertia"] = {{"counted", record->counted}, {"below_hz", record->counted_below_hz}};
  }
  if (record) json["caveats"] = record->caveats;
  if (database.kind == "measured") json["undetermined"] = body.undetermined.names();
  const ModeSet& modes = database.elastic;
  const std::vector<std::array<int, 2>> counts = nodal_counts(database);
  Json& list = json["modes"] = Json::array();
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    list.push_back({{"frequency_hz", modes.frequency_hz[mode]},
                    {"loss_factor", modes.loss_factor[mode]},
                    {"t60_s", t60_s(modes.frequency_hz[mode], modes.loss_factor[mode])},
                    {"label", modes.label[mode]}});
    if (body.undetermined.decays) list.back()["loss_factor"] = list.back()["t60_s"] = nullptr;
    add_note(modes.frequency_hz[mode], list.back());
    if (counts[mode][0] >= 0) list.back()["m"] = counts[mode][0];
    if (counts[mode][1] >= 0) list.back()["n"] = counts[mode][1];
    if (meshed) list.back()["error_cents"] = record->error_cents[mode];
    if (record) list.back()["radiation_efficiency"] = record->radiation_efficiency[mode];
  }
  return json;
}

void add_places(const ModalDatabase& database, Json& json) {
  for (const char* list : {"ports", "listener_positions_m"}) json[list] = Json::array();
  for (const Port& port : database.ports)
    json["ports"].push_back({{"name", port.name},
                             {"position_m", port.position_m},
                             {"direction", port.direction},
                             {"radius_m", port.radius_m}});
  for (const Listener& listener : database.listeners)
    json["listener_positions_m"].push_back(listener.position_m);
  const std::size_t ports = database.ports.size();
  for (std::size_t mode = 0; mode < database.elastic.size(); ++mode) {
    Json& own = json["modes"][mode];
    const float* shapes = database.elastic.port_shape.data() + mode * ports;
    own["port_shape"] = std::vector<float>(shapes, shapes + ports);
    own["ringing_pa"] = Json::array();
    for (std::size_t listener = 0; listener < database.listeners.size(); ++listener) {
      const std::complex<double> ringing = ringing_pa(database, mode, listener);
      own["ringing_pa"].push_back({ringing.real(), ringing.imag()});
    }
  }
}

Json describe(const HeardPartial& partial) {
  Json json{{"frequency_hz", partial.frequency_hz()},
            {"label", partial.label},
            {"level_db", partial.strongest().level_db()},
            {"t60_s", partial.strongest().t60_s()},
            {"modes", Json::array()},
            {"averaged", partial.is_averaged}};
  if (partial.number > 0) json["number"] = partial.number;
  if (partial.beat_hz()) json["beat_hz"] = *partial.beat_hz();
  if (const std::optional<std::pair<Ringing, Ringing>> stages = partial.stages()) {
    json["two_stage"] = {{"prompt_t60_s", stages->first.t60_s()},
                         {"prompt_level_db", stages->first.level_db()},
                         {"after_t60_s", stages->second.t60_s()},
                         {"after_level_db", stages->second.level_db()}};
  }
  return json;
}

void add_tone(const Tone& tone, Json& json) {
  json["source"] = name_of(tone.source);
  json["pitch_hz"] = tone.pitch_hz;
  json["onset_s"] = tone.onset_s;
  json["end_s"] = tone.end_s;
  json["strikes_s"] = tone.strikes_s;
  if (tone.string) {
    json["string"] = {{"f0_hz", tone.string->f0_hz}, {"inharmonicity", tone.string->inharmonicity}};
    add_note(tone.pitch_hz, json["string"]);
  }
  for (const HeardPartial& partial : tone.partials) json["partials"].push_back(describe(partial));
  const std::vector<Tone::Member> members = tone.ringings();
  for (std::size_t mode = 0; mode < members.size(); ++mode) {
    json["modes"][mode]["level_db"] = members[mode].ringing->level_db();
    json["partials"][members[mode].partial - tone.partials.data()]["modes"].push_back(mode + 1);
  }
}

void print(const Json& json, std::ostream& out) {
  out << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace

void write_json(const ModalBody& body, bool whole, std::ostream& out) {
  Json json = describe(body);
  if (whole) add_places(body.playback, json);
  print(json, out);
}

void write_analysis_json(const ModalBody& body, const std::optional<Tone>& tone,
                         const ResponseFindings& findings, std::ostream& out) {
  Json json = describe(body);
  if (tone) add_tone(*tone, json);
  for (const PathMatch& match : findings.matches)
    json["responses"].push_back({{"from", match.from},
                                 {"to", match.to},
                                 {"peaks", match.peaks},
                                 {"median_miss_db", match.median_db},
                                 {"worst_miss_db", match.worst_db}});
  if (!tone) json["delays"] = Json::array();
  for (const ChannelDelay& delay : findings.delays)
    json["delays"].push_back(
        {{"from", delay.from}, {"to", delay.to}, {"delay_s", delay.delay_s}, {"given", delay.is_given}});
  for (std::size_t mode = 0; mode < findings.peak_levels_db.size(); ++mode)
    json["modes"][mode]["peak_db"] = findings.peak_levels_db[mode];
  json["warnings"] = body.warnings;
  print(json, out);
}

}  // namespace chladni
