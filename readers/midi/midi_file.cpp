#include "readers/midi/midi_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "model/reject.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

constexpr std::size_t kChannels = 16;
constexpr unsigned kPercussionChannel = 9;
constexpr std::uint8_t kMeta = 0xFF;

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

// A channel message or, with the status kMeta, a change of tempo or the end of a track.
struct Message {
  std::uint64_t tick = 0;
  std::array<std::uint8_t, 3> bytes{};
  std::uint32_t microseconds_per_beat = 0;

  [[nodiscard]] unsigned channel() const { return bytes[0] & 0x0FU; }
  [[nodiscard]] unsigned kind() const { return bytes[0] & 0xF0U; }
  [[nodiscard]] bool starts_note() const { return kind() == 0x90 && bytes[2] > 0; }
};

struct Score {
  std::vector<Message> messages;
  bool general_midi = false;
};

constexpr std::uint32_t kDefaultTempo = 500000;

Message read_channel_message(Cursor& track, std::uint8_t first, std::uint8_t& running_status) {
  if (first >= 0xF0) track.fail(fmt::format("the status {:#x} does not belong in a file", first));
  if (first < 0x80 && running_status == 0) track.fail("a message has no status");
  if (first >= 0x80) running_status = first;
  Message message{0, {running_status, first < 0x80 ? first : track.byte(), 0}};
  if (message.kind() != 0xC0 && message.kind() != 0xD0) message.bytes[2] = track.byte();
  if (message.bytes[1] > 127 || message.bytes[2] > 127) track.fail("a data byte is over 127");
  return message;
}

// Returns the tick at which the track ends. Running status outlives other events, as many writers assume.
std::uint64_t read_track(Cursor track, std::uint64_t tick, Score& score) {
  std::uint8_t running_status = 0;
  while (track.remaining() > 0) {
    tick += track.variable_number();
    const std::uint8_t first = track.byte();
    if (first == kMeta) {
      const std::uint8_t type = track.byte();
      Cursor data = track.part(track.variable_number());
      if (type == 0x2F) break;
      if (type == 0x51) score.messages.push_back({tick, {kMeta}, data.number(3)});
    } else if (first == 0xF0 || first == 0xF7) {
      const std::string_view data = track.take(track.variable_number());
      if (data.size() >= 4 && data[0] == 0x7E && data[2] == 0x09 && data[3] != 0x02)
        score.general_midi = true;
    } else {
      score.messages.push_back(read_channel_message(track, first, running_status));
      score.messages.back().tick = tick;
    }
  }
  score.messages.push_back({tick, {kMeta}});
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
    if (format == 2) score.messages.push_back({start, {kMeta}, kDefaultTempo});
    const std::uint64_t end = read_track(chunk, start, score);
    if (format == 2) start = end;
  }
  std::ranges::stable_sort(score.messages, {}, &Message::tick);
  return score;
}

void choose_parts(Score& score, MidiChannels parts, std::vector<std::string>& warnings,
                  const std::string& name) {
  const auto is_drum = [](const Message& message) {
    return message.kind() != 0xF0 && message.channel() == kPercussionChannel;
  };
  bool drums = false;
  bool others = false;
  for (const Message& message : score.messages) {
    if (message.starts_note()) (is_drum(message) ? drums : others) = true;
  }
  if (parts == MidiChannels::kPercussion) {
    if (!drums || !others) return;
    std::erase_if(score.messages,
                  [&](const Message& message) { return message.kind() != 0xF0 && !is_drum(message); });
    warnings.push_back(name + ": drums play channel 10 only");
    return;
  }
  if (!drums || !(others || score.general_midi)) return;
  std::erase_if(score.messages, is_drum);
  warnings.push_back(name + ": channel 10 is percussion, which only drums play");
}

// Sixteen channels played on one keyboard.
class Merger {
 public:
  void add(double time_s, unsigned channel, Event event, std::vector<TimedEvent>& out) {
    using Type = Event::Type;
    if (event.type == Type::kAllKeysUp) {
      for (int key = 0; key < 128; ++key) {
        if (held_[key][channel] > 0) add(time_s, channel, {0, Type::kKeyUp, key, 0.5F}, out);
      }
    } else if (event.type == Type::kSilence) {
      // It is meant for one channel, so it stops all only if no other is playing.
      for (const Type type : {Type::kAllKeysUp, Type::kPedalsUp}) add(time_s, channel, {0, type}, out);
      const auto is_clear = [](const auto& channels) { return std::ranges::max(channels) == 0; };
      if (std::ranges::all_of(held_, is_clear) &&
          is_clear(pedals_.at(static_cast<std::size_t>(Type::kSustain))))
        out.push_back({time_s, event});
    } else if (event.type == Type::kPedalsUp) {
      for (const Type pedal : {Type::kSustain, Type::kSostenuto, Type::kSoft})
        add(time_s, channel, {0, pedal}, out);
    } else if (event.type == Type::kKeyDown || event.type == Type::kKeyUp) {
      held_[event.key][channel] = event.type == Type::kKeyDown ? 1 : 0;
      if (event.type == Type::kKeyDown || std::ranges::max(held_[event.key]) == 0)
        out.push_back({time_s, event});
    } else {
      std::array<float, kChannels>& depths = pedals_.at(static_cast<std::size_t>(event.type));
      depths[channel] = event.value;
      event.value = std::ranges::max(depths);
      out.push_back({time_s, event});
    }
  }

 private:
  std::array<std::array<int, kChannels>, 128> held_{};
  std::array<std::array<float, kChannels>, static_cast<std::size_t>(Event::Type::kSilence) + 1> pedals_{};
};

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
  if (!std::isfinite(tick_s(division, kDefaultTempo))) header.fail("the division of time is zero");

  Score score = read_tracks(file, format, tracks);
  Performance performance;
  choose_parts(score, parts, performance.warnings, name);
  Merger merger;
  std::uint64_t tick = 0;
  std::uint32_t tempo = kDefaultTempo;
  bool bends = false;
  for (const Message& message : score.messages) {
    performance.duration_s += static_cast<double>(message.tick - tick) * tick_s(division, tempo);
    tick = message.tick;
    if (message.microseconds_per_beat > 0) tempo = message.microseconds_per_beat;
    if (parts == MidiChannels::kByChannel) {
      if (const std::optional<Event> event = channel_event_from_midi(0, message.bytes))
        performance.events.push_back({performance.duration_s, *event});
      continue;
    }
    bends = bends || (message.kind() == 0xE0 && message.bytes[2] != 0x40);
    if (const std::optional<Event> event = event_from_midi(0, message.bytes)) {
      merger.add(performance.duration_s, message.channel(), *event, performance.events);
    }
  }
  if (bends) performance.warnings.push_back(name + ": pitch bend is ignored");
  return performance;
}

}  // namespace chladni
