#include "readers/toml/read_instrument.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chladni/piano.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

struct Gauge {
  int key = 0;
  double tension_n = 0;
  double inharmonicity = 0;
  double viscosity_s = 0;
};

struct Family {
  Lute lute;
  double length_m = 0;
  double decay_per_s = 0;
  std::vector<Gauge> gauges;  // From the lowest.
};

const std::vector<std::string> kLuteKinds{"guitar", "bass", "violin"};

// Round figures for a classical guitar, a long-scale electric bass and a violin with synthetic strings.
Family family_of(const std::string& kind) {
  Lute lute{.kind = kind,
            .strings = {},
            .pickups = {},
            .frets = 19,
            .action_m = 0.0036,
            .position = 0.19,
            .angle_rad = to_radians(35),
            .strength_n = 2,
            .bow_position = 0.11,
            .bow_speed_m_s = 0.5,
            .bow_force = 0.45,
            .vibrato_hz = 5.5,
            .acoustic = 1};
  if (kind == "guitar")
    return {lute,
            0.65,
            0.6,
            {{40, 66, 2e-5, 1.2e-8},
             {45, 70, 1.4e-5, 1.2e-8},
             {50, 70, 1.7e-5, 1.2e-8},
             {55, 56, 1.2e-4, 4e-8},
             {59, 54, 7e-5, 3e-8},
             {64, 72, 4e-5, 2e-8}}};
  lute.frets = 24;
  if (kind == "bass") {
    lute.muted = 1;
    lute.action_m = 0.0024;
    lute.position = 0.15;
    lute.strength_n = 7;
    lute.pickups = {{0.135, 0.02, 0.01, 3500, 2, 2}};
    return {lute,
            0.864,
            0.25,
            {{28, 165, 1.2e-4, 1.5e-8},
             {33, 190, 8e-5, 1.5e-8},
             {38, 215, 5e-5, 1.5e-8},
             {43, 190, 3e-5, 1.5e-8}}};
  }
  lute.frets = 24;
  lute.fretless = 1;
  lute.technique = kBow;
  lute.action_m = 0;
  lute.position = 0.27;
  return {lute,
          0.328,
          2,
          {{55, 44, 2e-5, 8e-8}, {62, 44, 2e-5, 8e-8}, {69, 54, 1.2e-5, 5e-8}, {76, 76, 2.5e-5, 2.5e-8}}};
}

// One value for all the strings, or a list of them from the lowest. Null if the key is absent.
const Entry* for_string(const Entry& table, const char* key, std::size_t string, std::size_t strings) {
  const Entry* entry = table.find(key);
  return entry != nullptr && entry->is_list()
             ? &entry->items(strings,
                             fmt::format("one value, or one for each of the {} strings", strings))[string]
             : entry;
}

LuteString read_string(const Entry& table, const Family& family, const std::vector<int>& tuning,
                       std::size_t index) {
  const auto entry = [&](const char* key) { return for_string(table, key, index, tuning.size()); };
  const auto number = [&](const char* key, Dimension dimension, double lowest, double highest,
                          double otherwise) {
    return entry(key) != nullptr ? entry(key)->quantity(dimension, lowest, highest) : otherwise;
  };
  const Gauge gauge = std::ranges::min(
      family.gauges, {}, [&](const Gauge& other) { return std::abs(other.key - tuning[index]); });
  const std::string name = fmt::format("string{}", tuning.size() - index);
  LuteString string{name, name + "-across", tuning[index],
                    equal_tempered_hz(tuning[index], number("pitch", Dimension::kFrequency, 220, 880, 440)),
                    number("length", Dimension::kLength, 0.05, 5, family.length_m)};
  if (entry("points") != nullptr)
    std::tie(string.port, string.side_port) = std::pair(entry("points")->text(), "");
  if (entry("across") != nullptr) string.side_port = entry("across")->text();
  if (entry("tension") != nullptr && entry("linear_density") != nullptr)
    entry("tension")->fail("follows from the linear_density; give only one");
  const double speed_squared = std::pow(2 * string.length_m * string.pitch_hz, 2);
  string.linear_density_kg_m =
      number("linear_density", Dimension::kLinearDensity, 1e-5, 0.5,
             number("tension", Dimension::kForce, 1, 5000, gauge.tension_n) / speed_squared);
  string.inharmonicity = number("inharmonicity", Dimension::kNumber, 0, 0.01, gauge.inharmonicity);
  string.decay_per_s = number("decay", Dimension::kFrequency, 0, 1000, family.decay_per_s);
  string.decay_viscous_m2_s =
      speed_squared * number("viscosity", Dimension::kTime, 0, 1e-5, gauge.viscosity_s);
  return string;
}

Pickup read_pickup(const Entry& table, double length_m) {
  table.allow_only({"position", "width", "gap", "resonance", "quality", "gain"});
  Pickup pickup = family_of("bass").lute.pickups.front();
  pickup.position_m = table.at("position").quantity(Dimension::kLength, 1e-3, length_m);
  table.take("width", Dimension::kLength, 0, length_m / 4, pickup.width_m);
  table.take("gap", Dimension::kLength, 1e-3, 10, pickup.gap_m);
  table.take("resonance", Dimension::kFrequency, 100, 1e5, pickup.resonance_hz);
  table.take("quality", Dimension::kNumber, 0.1, 50, pickup.quality);
  table.take("gain", Dimension::kNumber, -1000, 1000, pickup.gain_pa_s_m);
  return pickup;
}

void read_playing_style(const Entry& table, Lute& lute) {
  if (const Entry* entry = table.find("frets")) lute.frets = entry->integer(0, Lute::kMostFrets);
  if (const Entry* entry = table.find("fretless")) lute.fretless = entry->boolean() ? 1 : 0;
  if (const Entry* entry = table.find("technique"))
    lute.technique = static_cast<int>(entry->choice({"finger", "pick", "slap", "pop", "bow"}));
  if (const Entry* entry = table.find("others"))
    lute.muted = static_cast<int>(entry->choice({"free", "muted"}));
  if (const Entry* entry = table.find("channels"))
    lute.by_channel = static_cast<int>(entry->choice({"any", "strings"}));
  if (const Entry* entry = table.find("angle"))
    lute.angle_rad = to_radians(entry->quantity(Dimension::kAngle, -180, 180));
  if (lute.technique == kSlap || lute.technique == kPop) lute.position = 0.24;
  table.take("action", Dimension::kLength, 0, 0.05, lute.action_m);
  table.take("position", Dimension::kNumber, 0.01, 0.5, lute.position);
  table.take("width", Dimension::kLength, 1e-4, 0.1, lute.width_m);
  table.take("strength", Dimension::kForce, 1e-3, 50, lute.strength_n);
  table.take("bow_position", Dimension::kNumber, 0.01, 0.5, lute.bow_position);
  table.take("bow_speed", Dimension::kSpeed, 1e-3, 5, lute.bow_speed_m_s);
  table.take("bow_force", Dimension::kNumber, 1e-4, 20, lute.bow_force);
  table.take("vibrato", Dimension::kFrequency, 0, 20, lute.vibrato_hz);
  lute.acoustic = lute.pickups.empty() ? 1 : 0;
  table.take("acoustic", Dimension::kNumber, 0, 100, lute.acoustic);
}

}  // namespace

bool is_lute(const Entry& table) {
  return std::ranges::count(kLuteKinds, lower_case(trim(table.at("kind").text()))) > 0;
}

Lute read_lute(const Entry& table) {
  table.allow_only({"kind",          "tuning",    "pitch",     "length", "tension",       "linear_density",
                    "inharmonicity", "decay",     "viscosity", "saddle", "saddle_height", "points",
                    "across",        "frets",     "fretless",  "action", "technique",     "others",
                    "channels",      "position",  "angle",     "width",  "strength",      "bow_position",
                    "bow_speed",     "bow_force", "vibrato",   "pickup", "acoustic"});
  const Family family = family_of(kLuteKinds[table.at("kind").choice(kLuteKinds)]);
  std::vector<int> tuning;
  if (const Entry* notes = table.find("tuning")) {
    for (const Entry& note : notes->items()) tuning.push_back(read_note(note));
    if (tuning.empty() || tuning.size() > Lute::kMostStrings) notes->fail("must list from 1 to 16 notes");
  } else {
    for (const Gauge& gauge : family.gauges) tuning.push_back(gauge.key);
  }
  Lute lute = family.lute;
  for (std::size_t index = tuning.size(); index-- > 0;)
    lute.strings.push_back(read_string(table, family, tuning, index));
  if (table.find("pickup") != nullptr) lute.pickups.clear();
  for (const Entry* pickup : table.tables("pickup"))
    lute.pickups.push_back(read_pickup(*pickup, lute.strings.front().length_m));
  read_playing_style(table, lute);
  if (const std::string fault = find_fault(lute); !fault.empty()) table.fail(fault);
  return lute;
}

}  // namespace chladni
