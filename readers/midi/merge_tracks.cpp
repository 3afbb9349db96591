#include "readers/midi/messages.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "chladni/mpe.hpp"

namespace chladni {
namespace {

// The order within a tick, between tracks.
enum class Stage : std::uint8_t { kZones, kRelease, kSetting, kNotes, kAfterNotes };

struct StagedMessage {
  MidiMessage message;
  std::uint32_t track = 0;
  Stage stage = Stage::kSetting;
  bool will_end = false;  // Of a note: whether its own track lets it go.
};

constexpr int kSustainPedal = 64;
constexpr int kSostenutoPedal = 66;
constexpr int kSoftPedal = 67;

// One number for each key, or each controller, of each channel.
int slot_of(const MidiMessage& message) { return 128 * message.channel() + message.bytes[1]; }

// Some programs write a repeated note's start before the end of the note before it.
void end_notes_before_repeating(MidiTrack& track) {
  struct Key {
    std::uint64_t struck = 0;
    std::optional<std::size_t> repeat;
  };
  std::map<int, Key> held;
  for (std::size_t i = 0; i < track.size(); ++i) {
    const MidiMessage message = track[i];
    if (message.starts_note()) {
      Key& key = held.try_emplace(slot_of(message), Key{message.tick, {}}).first->second;
      if (key.struck < message.tick) key = {message.tick, i};
    } else if (message.ends_note() && held.contains(slot_of(message))) {
      Key& key = held[slot_of(message)];
      if (key.repeat && key.struck == message.tick) {
        std::swap(track[*std::exchange(key.repeat, std::nullopt)], track[i]);
      } else {
        held.erase(slot_of(message));
      }
    }
  }
}

// Whatever returns to rest goes first, so that a track can hand a key, a pedal or the wheel to another.
Stage stage_of(const MidiMessage& message) {
  const int number = message.bytes[1];
  const int value = message.bytes[2];
  if (message.starts_note()) return Stage::kNotes;
  // The end of a track must not draw forward what comes before it.
  if (!message.has_channel() && message.microseconds_per_beat == 0) return Stage::kAfterNotes;
  bool rests = message.ends_note() || message.microseconds_per_beat == kDefaultMicrosecondsPerBeat;
  if (message.is_bend()) rests = number == 0 && value == 64;
  if (message.is_controller()) {
    if (number == kSostenutoPedal && value >= 64) return Stage::kAfterNotes;
    rests = number >= 120 || (number >= 64 && number <= 69 && value < 64) || (number == 1 && value == 0);
  }
  return rests ? Stage::kRelease : Stage::kSetting;
}

void stage_track(const MidiTrack& track, std::uint32_t place, std::vector<StagedMessage>& all) {
  const std::size_t first = all.size();
  MpeZones zones;
  for (const MidiMessage& message : track) {
    all.push_back({message, place, stage_of(message)});
    if (!message.is_controller()) continue;
    if (message.bytes[1] == 6 && zones.awaits_configuration(message.channel()))
      all.back().stage = Stage::kZones;
    zones.control(message.channel(), message.bytes[1], message.bytes[2]);
  }
  std::set<int> ended;
  for (std::size_t i = all.size(); i-- > first;) {
    const MidiMessage& message = all[i].message;
    if (message.ends_note()) ended.insert(slot_of(message));
    all[i].will_end = message.starts_note() && ended.contains(slot_of(message));
  }
}

// What can move ahead of its track's notes without changing them: the wheel, two pedals, and the tempo.
std::optional<int> movable_control(const MidiMessage& message) {
  if (message.microseconds_per_beat > 0) return 0;
  if (message.is_bend()) return -message.channel();
  if (message.is_controller() && (message.bytes[1] == kSustainPedal || message.bytes[1] == kSoftPedal))
    return slot_of(message);
  return std::nullopt;
}

// A track keeps its own order. So what comes before an early message is early too, and what follows a note
// is not. Only a control that another track also sets in this tick may pass the notes.
void keep_order(std::span<StagedMessage> run, const std::set<int>& contested) {
  const auto leads = [&contested](const StagedMessage& staged) {
    const std::optional<int> control = movable_control(staged.message);
    return control && contested.contains(*control);
  };
  const std::span<StagedMessage>::iterator first_note =
      std::ranges::find(run, Stage::kNotes, &StagedMessage::stage);
  for (StagedMessage& staged : std::span(std::stable_partition(first_note, run.end(), leads), run.end()))
    staged.stage = std::max(staged.stage, Stage::kNotes);
  for (std::size_t i = run.size() - 1; i > 0; --i)
    run[i - 1].stage = std::min(run[i - 1].stage, run[i].stage);
}

// Calls `action` with each stretch of messages that have the same `value`.
template <typename Value, typename Action>
void for_each_run(std::span<StagedMessage> all, Value value, Action action) {
  while (!all.empty()) {
    std::size_t count = 1;
    while (count < all.size() && value(all[count]) == value(all[0])) ++count;
    action(all.first(count));
    all = all.subspan(count);
  }
}

// The messages come track by track. Returns whether the tracks agree on the tempo.
bool order_tick(std::span<StagedMessage> tick) {
  std::map<int, std::uint32_t> setters;
  std::set<int> contested;
  for (const StagedMessage& staged : tick) {
    const std::optional<int> control = movable_control(staged.message);
    if (control && setters.try_emplace(*control, staged.track).first->second != staged.track)
      contested.insert(*control);
  }
  std::set<std::uint32_t> tempos;
  for_each_run(
      tick, [](const StagedMessage& staged) { return staged.track; },
      [&](std::span<StagedMessage> run) {
        keep_order(run, contested);
        std::uint32_t last = 0;
        for (const StagedMessage& staged : run) {
          if (staged.message.microseconds_per_beat > 0) last = staged.message.microseconds_per_beat;
        }
        if (last > 0) tempos.insert(last);
      });
  std::ranges::stable_sort(tick, {}, &StagedMessage::stage);
  return tempos.size() <= 1;
}

// A release waits for those of the other tracks that hold the key.
MidiTrack share_keys(const std::vector<StagedMessage>& all) {
  struct Key {
    std::set<std::uint32_t> holders;
    std::size_t waiting = 0;
  };
  std::map<int, Key> keys;
  MidiTrack messages;
  for (const StagedMessage& staged : all) {
    const MidiMessage& message = staged.message;
    std::size_t copies = 1;
    if (staged.will_end) keys[slot_of(message)].holders.insert(staged.track);
    if (message.ends_note()) {
      Key& key = keys[slot_of(message)];
      key.holders.erase(staged.track);
      ++key.waiting;
      copies = key.holders.empty() ? std::exchange(key.waiting, 0) : 0;
    }
    messages.insert(messages.end(), copies, message);
  }
  return messages;
}

}  // namespace

MergedTracks merge_tracks(std::vector<MidiTrack> tracks) {
  // Where the stages leave a tie, what the tracks hold decides, and not where they stand in the file.
  std::ranges::sort(tracks, [](const MidiTrack& a, const MidiTrack& b) {
    const auto content = [](const MidiMessage& message) {
      return std::tie(message.tick, message.bytes, message.microseconds_per_beat);
    };
    return std::ranges::lexicographical_compare(a, b, {}, content, content);
  });
  std::vector<StagedMessage> all;
  for (std::uint32_t place = 0; place < tracks.size(); ++place) {
    end_notes_before_repeating(tracks[place]);
    stage_track(tracks[place], place, all);
  }
  const auto tick_of = [](const StagedMessage& staged) { return staged.message.tick; };
  std::ranges::stable_sort(all, {}, tick_of);
  MergedTracks merged;
  for_each_run(all, tick_of, [&merged](std::span<StagedMessage> tick) {
    if (!order_tick(tick)) merged.disputed_tempos.push_back(tick.front().message.tick);
  });
  merged.messages = share_keys(all);
  return merged;
}

}  // namespace chladni
