#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "model/notes.hpp"
#include "pipeline/render.hpp"
#include "report/report.hpp"

namespace chladni {
namespace {

constexpr int kRateHz = 32000;

struct Clip {
  std::string caption;
  std::vector<float> samples;
  bool is_tap = false;
};

std::vector<int> telling_keys(const ModalDatabase& database, const Player& player) {
  constexpr std::size_t kMostNotes = 5;
  std::set<int> playable;
  for (int key = 0; key < 128; ++key) {
    const bool telling = !database.replay ||
                         (std::abs(key - home_key(database)) <= 12 && (key - home_key(database)) % 12 == 0);
    if (player.has_key(key) && !database.percussion && telling) playable.insert(key);
  }
  for (std::size_t i = 0; database.percussion && i < database.percussion->strokes.size(); ++i) {
    const Stroke& stroke = database.percussion->strokes[i];
    if (player.has_key(stroke.low_key)) playable.insert(std::clamp(60, stroke.low_key, stroke.high_key));
  }
  const std::vector<int> all(playable.begin(), playable.end());
  std::vector<int> keys;
  const std::size_t count = std::min(all.size(), kMostNotes);
  for (std::size_t i = 0; i < count; ++i) keys.push_back(all[(2 * i + 1) * all.size() / (2 * count)]);
  return keys;
}

void record(const ModalBody& body, const std::string& prefix, std::vector<Clip>& clips) {
  ModalDatabase database = body.playback;
  if (database.listeners.empty()) return;
  mount_default_instrument(database);
  Player player(database, {kRateHz});
  const bool swings =
      database.percussion && std::ranges::any_of(database.percussion->voices,
                                                 [](const Voice& voice) { return voice.swing_rad > 0; });
  // Where all keys sound alike, a key's name would pass for the pitch.
  const bool is_unkeyed = database.percussion && database.percussion->strokes.size() == 1 &&
                          database.percussion->strokes[0].low_key < database.percussion->strokes[0].high_key;
  for (const int key : telling_keys(database, player)) {
    const Performance note{{{0, {0, Event::Type::kKeyDown, key, 0.7F}}}, swings ? 6 : 2.5, {}};
    clips.push_back({prefix + (is_unkeyed ? "a blow" : fmt::format("{} (key {})", note_name(key), key)),
                     first_channel(player, note, 0, kRateHz)});
  }
  if (database.ports.empty() || database.percussion || database.replay) return;
  Player bare(database, {kRateHz, {database.ports.front().name}, false, false});
  clips.push_back({prefix + "a tap on " + database.ports.front().name,
                   first_channel(bare, {{}, 1.5, {}}, kHardestStrikeNs, kRateHz), true});
}

}  // namespace

void add_sounds(Page& page, const std::vector<const ModalBody*>& databases) {
  std::vector<Clip> clips;
  for (const ModalBody* body : databases) record(*body, databases.size() > 1 ? body->file + ": " : "", clips);
  std::array<float, 2> peaks{};
  for (const Clip& clip : clips) {
    for (const float sample : clip.samples)
      peaks.at(clip.is_tap) = std::max(peaks.at(clip.is_tap), std::abs(sample));
  }
  for (const Clip& clip : clips) page.sound(clip.samples, kRateHz, peaks.at(clip.is_tap), clip.caption);
}

}  // namespace chladni
