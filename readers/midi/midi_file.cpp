#include "readers/midi/midi_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "chladni/mpe.hpp"
#include "model/reject.hpp"
#include "readers/midi/keyboard.hpp"
#include "readers/midi/messages.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

constexpr int kPercussionChannel = 10;

class Cursor {
 public:
  Cursor(std::string_view bytes, std::size_t offset, const std::string& name)
      : rest_(bytes), offset_(offset), name_(name) {}

  [[nodiscard]] std::size_t remaining() const { return rest_.size(); }

  std::string_view take(std::size_t count) {
    if (count > rest_.size()) fail("the MIDI file is cut short");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    offset_ += count;
    return taken;
  }

  Cursor part(std::size_t count) {
    const std::size_t start = offset_;
    return {take(count), start, name_};
  }

  std::uint32_t number(std::size_t bytes) {
    std::uint32_t value = 0;
    for (const char byte : take(bytes)) value = value << 8U | static_cast<std::uint8_t>(byte);
    return value;
  }

  std::uint8_t byte() { return static_cast<std::uint8_t>(number(1)); }

  std::uint32_t variable_number() {
    std::uint32_t value = 0;
    for (int i = 0; i < 4; ++i) {
      const std::uint8_t next = byte();
      value = value << 7U | (next & 0x7FU);
      if (next < 0x80) return value;
    }
    fail("a length runs over four bytes");
  }

  [[noreturn]] void fail(std::string_view complaint) const {
    reject("{}: byte {}: {}", name_, offset_, complaint);
  }

 private:
  std::string_view rest_;
  std::size_t offset_;
  const std::string& name_;
};

struct Score {
  std::vector<MidiTrack> tracks;
  bool general_midi = false;
};

MidiMessage read_channel_message(Cursor& track, std::uint8_t first, std::uint8_t& running_status) {
  if (first >= 0xF0) track.fail(fmt::format("the status {:#x} does not belong in a file", first));
  if (first < 0x80 && running_status == 0) track.fail("a message has no status");
  if (first >= 0x80) running_status = first;
  MidiMessage message{0, {running_status, first < 0x80 ? first : track.byte(), 0}};
  if (message.kind() != 0xC0 && message.kind() != 0xD0) message.bytes[2] = track.byte();
  if (message.bytes[1] > 127 || message.bytes[2] > 127) track.fail("a data byte is over 127");
  return message;
}

// Adds to the last track, and returns the tick at which it ends. Running status outlives other events, as
// many writers assume.
std::uint64_t read_track(Cursor track, std::uint64_t tick, Score& score) {
  MidiTrack& messages = score.tracks.back();
  std::uint8_t running_status = 0;
  while (track.remaining() > 0) {
    tick += track.variable_number();
    const std::uint8_t first = track.byte();
    if (first == kMidiMeta) {
      const std::uint8_t type = track.byte();
      Cursor data = track.part(track.variable_number());
      if (type == 0x2F) break;
      if (type == 0x51) messages.push_back({tick, {kMidiMeta}, data.number(3)});
    } else if (first == 0xF0 || first == 0xF7) {
      const std::string_view data = track.take(track.variable_number());
      if (data.size() >= 4 && data[0] == 0x7E && data[2] == 0x09 && data[3] != 0x02)
        score.general_midi = true;
    } else {
      messages.push_back(read_channel_message(track, first, running_status));
      messages.back().tick = tick;
    }
  }
  messages.push_back({tick, {kMidiMeta}});
  return tick;
}

Score read_tracks(Cursor& file, std::uint32_t format, std::uint32_t tracks) {
  Score score;
  std::uint64_t start = 0;
  for (std::uint32_t read = 0; read < tracks;) {
    const bool is_track = file.take(4) == "MTrk";
    const Cursor chunk = file.part(file.number(4));
    if (!is_track) continue;
    ++read;
    // The tracks of format 2 are pieces of their own, one after another.
    if (format != 2 || score.tracks.empty()) score.tracks.emplace_back();
    if (format == 2) score.tracks.back().push_back({start, {kMidiMeta}, kDefaultMicrosecondsPerBeat});
    const std::uint64_t end = read_track(chunk, start, score);
    if (format == 2) start = end;
  }
  return score;
}

// Channel 10 is General MIDI's percussion, except while it lies in a zone of MPE.
std::vector<bool> find_percussion(const MidiTrack& messages) {
  std::vector<bool> percussion;
  MpeZones zones;
  for (const MidiMessage& message : messages) {
    if (message.is_controller()) zones.control(message.channel(), message.bytes[1], message.bytes[2]);
    percussion.push_back(message.has_channel() && message.channel() == kPercussionChannel &&
                         !zones.is_member(kPercussionChannel));
  }
  return percussion;
}

// Returns a warning if it leaves anything out.
std::optional<std::string> choose_parts(MidiTrack& messages, MidiChannels parts, bool general_midi) {
  const std::vector<bool> percussion = find_percussion(messages);
  bool drums = false;
  bool others = false;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    if (messages[i].starts_note()) (percussion[i] ? drums : others) = true;
  }
  const bool on_drums = parts == MidiChannels::kPercussion;
  if (!drums || !(others || (general_midi && !on_drums))) return std::nullopt;
  MidiTrack kept;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    if (!messages[i].has_channel() || percussion[i] == on_drums) kept.push_back(messages[i]);
  }
  messages = std::move(kept);
  return on_drums ? "drums play channel 10 only" : "channel 10 is percussion, which only drums play";
}

// A division with its top bit set counts frames of time code, and then the tempo does not matter.
double tick_s(std::uint32_t division, std::uint32_t microseconds_per_beat) {
  if (division < 0x8000) return 1e-6 * microseconds_per_beat / division;
  const std::uint32_t frames = 256 - (division >> 8U);
  return 1 / ((frames == 29 ? 30 / 1.001 : frames) * (division & 0xFFU));
}

}  // namespace

Performance read_midi_file(const std::filesystem::path& file, MidiChannels parts) {
  return parse_midi(read_bytes(file), file.string(), parts);
}

Performance parse_midi(std::string_view bytes, const std::string& name, MidiChannels parts) {
  Cursor file(bytes, 0, name);
  const std::size_t start = bytes.starts_with("RIFF") ? bytes.find("MThd") : 0;
  if (start == std::string_view::npos || !bytes.substr(start).starts_with("MThd"))
    file.fail("not a Standard MIDI File");
  file.take(start + 4);
  Cursor header = file.part(file.number(4));
  const std::uint32_t format = header.number(2);
  const std::uint32_t tracks = header.number(2);
  const std::uint32_t division = header.number(2);
  if (format > 2) header.fail(fmt::format("MIDI format {} is unknown", format));
  if (!std::isfinite(tick_s(division, kDefaultMicrosecondsPerBeat)))
    header.fail("the division of time is zero");

  Score score = read_tracks(file, format, tracks);
  MergedTracks merged = merge_tracks(std::move(score.tracks));
  Performance performance;
  if (!merged.disputed_tempos.empty() && division < 0x8000)
    performance.warnings.push_back(
        fmt::format("{}: the tracks set different tempos at tick {}, and one is taken", name,
                    merged.disputed_tempos.front()));
  if (const std::optional<std::string> warning = choose_parts(merged.messages, parts, score.general_midi))
    performance.warnings.push_back(name + ": " + *warning);
  SharedKeyboard keyboard(performance.events);
  std::uint64_t tick = 0;
  std::uint32_t tempo = kDefaultMicrosecondsPerBeat;
  bool bends = false;
  for (const MidiMessage& message : merged.messages) {
    performance.duration_s += static_cast<double>(message.tick - tick) * tick_s(division, tempo);
    tick = message.tick;
    if (message.microseconds_per_beat > 0) tempo = message.microseconds_per_beat;
    if (parts == MidiChannels::kByChannel) {
      if (const std::optional<Event> event = channel_event_from_midi(0, message.bytes))
        performance.events.push_back({performance.duration_s, *event});
      continue;
    }
    bends = bends || (message.is_bend() && message.bytes[2] != 0x40);
    keyboard.play(performance.duration_s, message);
  }
  if (bends) performance.warnings.push_back(name + ": pitch bend is ignored");
  return performance;
}

}  // namespace chladni
