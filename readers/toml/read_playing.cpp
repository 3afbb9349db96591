#include "readers/toml/read_instrument.hpp"

#include <algorithm>

namespace chladni {
namespace {

Striker read_striker(const Entry& entry) {
  const std::vector<std::string> kinds{"iron", "bronze", "wood", "leather", "stick", "mallet", "hand"};
  Striker striker{static_cast<Striker::Kind>((entry.is_table() ? entry.at("kind") : entry).choice(kinds))};
  if (!entry.is_table()) return striker;
  entry.allow_only({"kind", "mass", "radius", "speed", "hardness"});
  entry.take("mass", Dimension::kMass, 1e-4, 1e4, striker.mass_kg);
  entry.take("radius", Dimension::kLength, 1e-4, 1, striker.radius_m);
  entry.take("speed", Dimension::kSpeed, 1e-3, 30, striker.speed_m_s);
  entry.take("hardness", Dimension::kNumber, 1e-3, 1e3, striker.hardness);
  return striker;
}

std::vector<int> read_keyboard(const Entry& table) {
  const Entry* range = table.find("keys");
  if (range != nullptr && table.find("notes") != nullptr) range->fail("cannot stand beside notes");
  std::vector<int> keys;
  if (range != nullptr) {
    const auto [low, high] = read_note_range(*range);
    for (int key = low; key <= high; ++key) keys.push_back(key);
    return keys;
  }
  if (table.find("notes") == nullptr) table.fail("needs keys = [low, high] or a list of notes");
  for (const Entry& note : table.at("notes").items()) {
    if (std::ranges::count(keys, read_note(note)) > 0) note.fail("names one note twice");
    keys.push_back(read_note(note));
  }
  if (keys.empty()) table.at("notes").fail("is empty");
  return keys;
}

void read_tuning(const Entry& table, Playing& playing) {
  if (const Entry* entry = table.find("tutti")) {
    playing.tutti = read_note(*entry);
    if (std::ranges::count(playing.keys, *playing.tutti) > 0) entry->fail("is already the key of a bell");
  }
  table.take("pitch", Dimension::kFrequency, 220, 880, playing.a4_hz);
  table.take("strike_note", Dimension::kFrequency, 10, 20000, playing.strike_note_hz);
}

void read_mallet(const Entry& table, Playing& playing) {
  table.allow_only({"kind", "point", "striker", "force", "keys", "notes", "pitch", "strike_note"});
  if (const Entry* entry = table.find("striker")) playing.striker = read_striker(*entry);
  if (const Entry* entry = table.find("point")) playing.point = entry->text();
  if (table.find("keys") != nullptr || table.find("notes") != nullptr) playing.keys = read_keyboard(table);
  for (const char* key : {"pitch", "strike_note"}) {
    if (table.find(key) != nullptr && playing.keys.empty()) table.at(key).fail("needs keys or notes to tune");
  }
  read_tuning(table, playing);
}

void read_bells(const Entry& table, Playing& playing) {
  std::vector<std::string> keys{"kind", "clapper", "force", "point", "angle"};
  if (playing.kind != "carillon") keys.insert(keys.end(), {"swing", "period"});
  if (playing.kind != "bell")
    keys.insert(keys.end(), {"keys", "notes", "tutti", "pitch", "strike_note", "width"});
  table.allow_only(keys);
  if (const Entry* entry = table.find("clapper")) playing.striker = read_striker(*entry);
  if (const Entry* entry = table.find("point")) playing.point = entry->text();
  if (const Entry* entry = table.find("angle")) playing.angle_rad = entry->radians();
  if (playing.kind != "bell") playing.keys = read_keyboard(table);
  read_tuning(table, playing);
  table.take("width", Dimension::kLength, 0, 1000, playing.width_m);
  constexpr double kUsualSwingDeg = 55;
  const Entry* swing = table.find("swing");
  playing.swing_rad = to_radians(swing != nullptr         ? swing->quantity(Dimension::kAngle, 0, 120)
                                 : playing.kind == "peal" ? kUsualSwingDeg
                                                          : 0);
  if (swing != nullptr && playing.swing_rad > 0 && playing.swing_rad < to_radians(20))
    swing->fail("must be 0, or from 20 to 120 degrees: the clapper would not fly");
  if (const Entry* entry = table.find("period")) {
    if (playing.swing_rad == 0) entry->fail("needs a swing");
    playing.period_s = entry->quantity(Dimension::kTime, 0.2, 20);
  }
  if (playing.swing_rad > 0 && table.find("force") != nullptr)
    table.at("force").fail("cannot drive a swinging bell, which its own clapper strikes");
}

void read_drums(const Entry& table, Playing& playing) {
  table.allow_only({"kind", "striker", "force", "snares", "stroke"});
  if (const Entry* entry = table.find("striker")) playing.striker = read_striker(*entry);
  if (const Entry* entry = table.find("snares")) playing.snares = entry->boolean();
  for (const Entry* item : table.tables("stroke")) {
    item->allow_only({"key", "drum", "position", "angle", "striker"});
    DrumStroke& stroke = playing.strokes.emplace_back();
    stroke.origin = item->origin();
    const Entry& key = item->at("key");
    std::tie(stroke.low_key, stroke.high_key) =
        key.is_list() ? read_note_range(key) : std::pair(read_note(key), read_note(key));
    if (item->find("drum") != nullptr || playing.kind == "kit") stroke.drum = item->at("drum").text();
    stroke.position = item->at("position").quantity(Dimension::kNumber, 0, 1);
    if (const Entry* angle = item->find("angle")) stroke.angle_rad = angle->radians();
    const Entry* striker = item->find("striker");
    stroke.striker = striker != nullptr ? read_striker(*striker) : playing.striker;
  }
}

}  // namespace

Playing default_playing(const std::string& kind, const std::string& origin) {
  Playing playing;
  playing.origin = origin;
  playing.kind = kind;
  if (playing.is_for_drums()) playing.striker.kind = Striker::Kind::kStick;
  if (kind == "mallet") playing.striker.kind = Striker::Kind::kMallet;
  return playing;
}

Playing read_playing(const Entry& table, const std::string& kind) {
  Playing playing = default_playing(kind, table.origin());
  (kind == "mallet" ? read_mallet : playing.is_for_drums() ? read_drums : read_bells)(table, playing);
  if (const Entry* force = table.find("force")) {
    ForceSignal signal = read_force_signal(*force);
    playing.force_n = std::move(signal.newtons);
    playing.force_rate_hz = signal.rate_hz;
  }
  return playing;
}

}  // namespace chladni
