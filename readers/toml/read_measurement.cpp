#include "readers/toml/read_model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/text.hpp"
#include "readers/channel_units.hpp"
#include "readers/sound/sound_file.hpp"
#include "readers/tables/read_tables.hpp"
#include "readers/text_file.hpp"
#include "readers/toml/body_tables.hpp"
#include "readers/toml/read_instrument.hpp"
#include "readers/uff/uff.hpp"

namespace chladni {
namespace {

// From the names in a Universal File to those of the model.
using Aliases = std::map<std::string, std::string>;

bool is_listener(const Measurement& measurement, const std::string& name) {
  return std::ranges::count(measurement.listeners, name, &Listener::name) > 0;
}

bool is_place(const Measurement& measurement, const std::string& name) {
  return is_listener(measurement, name) ||
         std::ranges::count(measurement.points, name, &MeasuredPoint::name) > 0;
}

std::string read_new_name(const Entry& table, const Measurement& measurement) {
  const std::string& name = table.at("name").text();
  if (name.empty() || name == "force" || is_place(measurement, name))
    table.at("name").fail("is empty or already taken");
  return name;
}

// What a Universal File calls a point or a listener. A sensor and a hammer at one place may be two entities.
std::vector<std::string> names_in_universal_file(const Entry& table) {
  const Entry* node = table.find("node");
  const Entry* entity = table.find("entity");
  const Entry* direction = table.find("direction");
  std::vector<std::string> names;
  if (entity == nullptr && node != nullptr) names.emplace_back();
  if (entity != nullptr && !entity->is_list()) names.push_back(entity->text());
  if (entity != nullptr && entity->is_list()) {
    for (const Entry& item : entity->items()) names.push_back(item.text());
  }
  for (std::string& name : names)
    name = node_name(name, node != nullptr ? node->integer(0, 2000000000) : 0,
                     direction != nullptr ? 1 + static_cast<int>(direction->choice({"x", "y", "z"})) : 3);
  return names;
}

Aliases read_places(const Entry& document, Measurement& measurement) {
  Aliases aliases;
  for (const Entry* table : document.tables("point")) {
    table->allow_only({"name", "at", "keys", "node", "entity", "direction"});
    MeasuredPoint point{read_new_name(*table, measurement)};
    if (const Entry* at = table->find("at"))
      point.position_m =
          at->items().size() == 2 ? std::array{at->point().x, at->point().y, 0.0} : read_position(*at);
    if (const Entry* keys = table->find("keys")) point.keys = read_note_range(*keys);
    for (const MeasuredPoint& other : measurement.points) {
      if (point.keys && other.keys && point.keys->first <= other.keys->second &&
          other.keys->first <= point.keys->second)
        table->at("keys").fail("overlap those of \"{}\"", other.name);
    }
    for (const std::string& name : names_in_universal_file(*table)) aliases[name] = point.name;
    measurement.points.push_back(point);
  }
  for (const Entry* table : document.tables("listener")) {
    table->allow_only({"name", "at", "node", "entity", "direction"});
    Listener listener{read_new_name(*table, measurement)};
    if (const Entry* at = table->find("at")) listener.position_m = read_position(*at);
    for (const std::string& name : names_in_universal_file(*table))
      aliases["microphone-" + name] = listener.name;
    aliases.emplace("microphone-" + listener.name, listener.name);
    measurement.listeners.push_back(listener);
  }
  return aliases;
}

const std::string& known_place(const Entry& name, const Measurement& measurement) {
  std::vector<std::string> names;
  for (const MeasuredPoint& point : measurement.points) names.push_back(point.name);
  for (const Listener& listener : measurement.listeners) names.push_back(listener.name);
  if (!names.empty() && !is_place(measurement, name.text()))
    name.fail("\"{}\" is no [[point]] or [[listener]]; {}", name.text(), suggest(name.text(), names));
  return name.text();
}

Measurement read_sound_take(const Entry& table, const TableMeaning& meaning, const Measurement& measurement) {
  Recording recording = read_sound_file(table.at("file").path());
  const std::size_t count = recording.channels.size();
  const std::string form = fmt::format("a list with one item for each of the file's {} channels", count);
  const std::vector<Entry>& names = table.at("channels").items(count, form);
  const std::vector<Entry>& scales = table.at("full_scale").items(count, form);
  Take take{table.origin(), meaning.from, recording.rate_hz};
  take.force_unit = {ChannelUnit::Source::kNamed};
  for (std::size_t i = 0; i < count; ++i) {
    if (names[i].text().empty()) continue;
    const bool force = names[i].text() == "force";
    const Quantity quantity = is_listener(measurement, names[i].text())
                                  ? Quantity::kPressure
                                  : meaning.quantity.value_or(Quantity::kAcceleration);
    constexpr std::array kDimensions{Dimension::kLength, Dimension::kSpeed, Dimension::kAcceleration,
                                     Dimension::kPressure};
    const float scale = static_cast<float>(scales[i].quantity(
        force ? Dimension::kForce : kDimensions.at(static_cast<std::size_t>(quantity)), -1e9, 1e9));
    for (float& sample : recording.channels[i]) sample *= scale;
    if (force) {
      take.force = std::move(recording.channels[i]);
    } else {
      take.traces.push_back({known_place(names[i], measurement),
                             quantity,
                             std::move(recording.channels[i]),
                             {ChannelUnit::Source::kNamed}});
    }
  }
  return {
      .file = table.at("file").path().string(), .takes = {std::move(take)}, .warnings = recording.warnings};
}

ChannelSettings read_channel_settings(const Entry& table) {
  const auto as_text = [](const Entry& entry) {
    return entry.is_number() ? fmt::format("{}", entry.quantity(Dimension::kNumber)) : entry.text();
  };
  ChannelSettings settings;
  if (const Entry* scale = table.find("force_scale"))
    settings.force = parse_force_scale(as_text(*scale), scale->origin());
  if (const Entry* scale = table.find("response_scale"))
    settings.response = parse_response_scale(as_text(*scale), scale->origin());
  if (const Entry* delay = table.find("delay"))
    settings.delay_s = parse_delay(as_text(*delay), delay->origin());
  return settings;
}

Measurement read_response(const Entry& table, const Measurement& measurement, const Aliases& aliases) {
  const std::filesystem::path file = table.at("file").path();
  if (is_universal_file(file)) {
    table.allow_only({"file", "force_scale", "response_scale", "delay"});
    return read_uff(file, std::ranges::any_of(std::array{1, 2, 3}, [&aliases](int direction) {
                      return aliases.contains(node_name(0, direction));
                    }));
  }
  is_sound_file(file)
      ? table.allow_only({"file", "from", "channels", "full_scale", "quantity", "wire_break", "delay"})
      : table.allow_only(
            {"file", "from", "to", "quantity", "wire_break", "force_scale", "response_scale", "delay"});
  TableMeaning meaning;
  if (!measurement.points.empty()) meaning.from = measurement.points.front().name;
  if (table.find("from") != nullptr) meaning.from = known_place(table.at("from"), measurement);
  if (is_listener(measurement, meaning.from))
    table.at("from").fail("is a listener, but a force acts at a point");
  meaning.to = table.find("to") != nullptr ? known_place(table.at("to"), measurement) : meaning.from;
  if (const Entry* quantity = table.find("quantity"))
    meaning.quantity =
        static_cast<Quantity>(quantity->choice({"displacement", "velocity", "acceleration", "pressure"}));
  if (is_listener(measurement, meaning.to)) meaning.quantity = Quantity::kPressure;
  Measurement part =
      is_sound_file(file) ? read_sound_take(table, meaning, measurement) : read_response_table(file, meaning);
  if (!part.listed.empty())
    table.at("file").fail("is a list of modes and no response; give it to analyze as it is");
  for (ResponseSpectrum& spectrum : part.spectra) {
    if (table.find("to") != nullptr && spectrum.from == spectrum.to) spectrum.is_said_to_be_at_force = true;
  }
  if (const Entry* pull = table.find("wire_break")) {
    if (part.takes.empty() || !part.takes.front().force.empty())
      pull->fail("is for signals over time without a force");
    part.takes.front().released_n = pull->quantity(Dimension::kForce, -1e6, 1e6);
  }
  return part;
}

void merge(Measurement part, const Aliases& aliases, Measurement& measurement) {
  measurement.files.push_back(part.file);
  const auto rename = [&aliases](std::string& name) {
    name = aliases.contains(name) ? aliases.at(name) : name;
  };
  const auto admit = [&](std::string& name, bool hears) {
    rename(name);
    if (is_place(measurement, name)) return;
    hears ? measurement.listeners.push_back({name}) : measurement.points.push_back({name});
  };
  for (MeasuredPoint& point : part.points) {
    rename(point.name);
    if (!is_place(measurement, point.name)) measurement.points.push_back(point);
  }
  for (ResponseSpectrum& spectrum : part.spectra) {
    admit(spectrum.from, false);
    admit(spectrum.to, spectrum.quantity == Quantity::kPressure);
    if (is_listener(measurement, spectrum.to)) spectrum.quantity = Quantity::kPressure;
    measurement.spectra.push_back(std::move(spectrum));
  }
  for (Take& take : part.takes) {
    if (!take.force.empty() || take.released_n != 0) admit(take.from, false);
    for (Trace& trace : take.traces) admit(trace.to, trace.quantity == Quantity::kPressure);
    measurement.takes.push_back(std::move(take));
  }
  measurement.listed = std::move(part.listed);
  if (!part.modes.nodes.empty()) measurement.modes = std::move(part.modes);
  std::ranges::move(part.warnings, std::back_inserter(measurement.warnings));
}

void read_model(Measurement& measurement) {
  measurement.text = read_text(measurement.file);
  const Entry document = Entry::parse(measurement.text, measurement.file);
  if (lower_case(document.at("body").at("kind").text()) != "measured")
    document.at("body").at("kind").fail("is not \"measured\"; a drawn body is for solve");
  document.allow_only({"body", "point", "listener", "response", "modes", "instrument"});
  document.at("body").allow_only({"kind"});
  if (const Entry* modes = document.find("modes")) {
    modes->allow_only({"from", "up_to"});
    modes->take("from", Dimension::kFrequency, 0, 1e6, measurement.lowest_hz);
    modes->take("up_to", Dimension::kFrequency, 1, 1e6, measurement.highest_hz);
  }
  const Aliases aliases = read_places(document, measurement);
  if (document.tables("response").empty()) document.at("body").fail("needs at least one [[response]]");
  // A model that names no places takes those of its files.
  const Measurement declared = measurement;
  for (const Entry* table : document.tables("response")) {
    Measurement part = read_response(*table, declared, aliases);
    apply_settings(read_channel_settings(*table), part);
    merge(std::move(part), aliases, measurement);
  }
  const Entry* instrument = document.find("instrument");
  measurement.has_bridge = leaves_the_bridge(instrument);
  MountingSite site{"measured", {}, measurement.has_bridge};
  for (const MeasuredPoint& point : measurement.points) site.ports.push_back(point.name);
  if (instrument != nullptr)
    measurement.instrument = read_instrument(*instrument, site, measurement.warnings);
}

}  // namespace

bool is_measured_model(const std::filesystem::path& file) {
  try {
    return std::filesystem::is_regular_file(file) &&
           lower_case(Entry::parse(read_text(file), file).at("body").at("kind").text()) == "measured";
  } catch (const std::runtime_error&) {
    return false;
  }
}

Measurement read_measurement(const std::filesystem::path& file) {
  Measurement measurement{file.string()};
  if (extension_of(file) == ".toml" || is_measured_model(file)) {
    read_model(measurement);
  } else {
    Measurement part = is_universal_file(file) ? read_uff(file) : read_response_table(file);
    measurement.presumes_driving_point = part.presumes_driving_point;
    Aliases aliases;
    if (part.presumes_driving_point && part.points.size() == 2) {
      aliases[part.points[1].name] = part.points[0].name;
      part.warnings.push_back(
          fmt::format(R"({}: "{}" and "{}" have no node numbers, and are taken for one place)", part.file,
                      part.points[0].name, part.points[1].name));
    }
    merge(std::move(part), aliases, measurement);
  }
  return measurement;
}

}  // namespace chladni
