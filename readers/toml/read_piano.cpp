#include "readers/toml/read_instrument.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "readers/tables/read_tables.hpp"
#include "readers/tunings/scala.hpp"

namespace chladni {
namespace {

constexpr std::string_view kDefaultScale = "concert-grand";

Piano read_strings(const Entry* scale, std::vector<std::string>& warnings) {
  if (scale == nullptr) return built_in_piano(kDefaultScale);
  if (scale->text().find_first_of("./") != std::string::npos) {
    return read_scale(scale->path(), built_in_piano(kDefaultScale), warnings);
  }
  const std::vector<std::string> names = built_in_scales();
  return built_in_piano(names[scale->choice(names)]);
}

void tune(const Entry& table, Piano& piano, std::vector<std::string>& warnings) {
  const Entry* tuning = table.find("tuning");
  const Entry* keymap = table.find("keymap");
  KeyboardMap map = keymap != nullptr ? read_keyboard_map(keymap->path()) : KeyboardMap{};
  if (const Entry* pitch = table.find("pitch")) {
    if (keymap != nullptr) pitch->fail("cannot stand beside keymap, which sets its own reference frequency");
    map.reference_hz = pitch->quantity(Dimension::kFrequency, 220, 880);
  }
  ScaleCents scale{100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1200};
  if (tuning != nullptr) scale = read_scala_scale(tuning->path());

  std::vector<int> unplayable;
  for (PianoKey& key : piano.keys) {
    const double designed_hz = key.pitch_hz;
    key.pitch_hz = scala_pitch_hz(scale, map, key.key).value_or(0);
    if (key.pitch_hz == 0) continue;
    // No wire survives much over a tone of retuning. Beyond that, the key takes a string of another length.
    const double ratio = key.pitch_hz / designed_hz;
    const double shortening = ratio / std::clamp(ratio, 0.89, 1.12);
    key.length_m /= shortening;
    key.strike_m /= shortening;
    if (!find_fault(key).empty()) {
      unplayable.push_back(key.key);
      key.pitch_hz = 0;
      key.length_m = 1;
      key.strike_m = 0.125;
    }
  }
  if (!unplayable.empty()) {
    warnings.push_back(fmt::format("{}: no string can sound the pitch of keys {}; they stay silent",
                                   table.origin(), fmt::join(unplayable, ", ")));
  }
  const Entry* stretch = table.find("stretch");
  const double usual = tuning == nullptr && keymap == nullptr ? 1 : 0;
  stretch_tuning(piano, stretch != nullptr ? stretch->quantity(Dimension::kNumber, 0, 3) : usual);
}

void add_aliquots(const Entry& table, Piano& piano) {
  table.allow_only({"keys", "partial"});
  const auto [low, high] = read_note_range(table.at("keys"));
  const int partial = table.find("partial") != nullptr ? table.at("partial").integer(1, 8) : 1;
  for (PianoKey& key : piano.keys) {
    if (key.key >= low && key.key <= high) key.aliquot = partial;
  }
}

}  // namespace

Piano read_piano(const Entry& table, std::vector<std::string>& warnings) {
  table.allow_only(
      {"kind", "scale", "point", "pitch", "stretch", "tuning", "keymap", "detune", "last_damper", "aliquot"});
  Piano piano = read_strings(table.find("scale"), warnings);
  tune(table, piano, warnings);
  for (const Entry* aliquots : table.tables("aliquot")) add_aliquots(*aliquots, piano);
  for (PianoKey& key : piano.keys) {
    table.take("detune", Dimension::kInterval, 0, 100, key.detune_cents);
    if (const Entry* last = table.find("last_damper")) key.damped = key.key <= read_note(*last) ? 1 : 0;
    if (const std::string fault = find_fault(key); !fault.empty()) {
      table.fail("cannot be strung: key {} {}", key.key, fault);
    }
  }
  return piano;
}

}  // namespace chladni
