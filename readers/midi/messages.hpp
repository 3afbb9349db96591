// The messages of a MIDI file, and how its tracks become one stream.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace chladni {

inline constexpr std::uint8_t kMidiMeta = 0xFF;
inline constexpr std::uint32_t kDefaultMicrosecondsPerBeat = 500000;

/// A channel message or, with the status kMidiMeta, a change of tempo or the end of a track.
struct MidiMessage {
  std::uint64_t tick = 0;
  std::array<std::uint8_t, 3> bytes{};
  std::uint32_t microseconds_per_beat = 0;

  [[nodiscard]] bool has_channel() const { return bytes[0] != kMidiMeta; }
  /// From 1 to 16.
  [[nodiscard]] int channel() const { return 1 + (bytes[0] & 0x0F); }
  [[nodiscard]] unsigned kind() const { return bytes[0] & 0xF0U; }
  [[nodiscard]] bool starts_note() const { return kind() == 0x90 && bytes[2] > 0; }
  [[nodiscard]] bool ends_note() const { return kind() == 0x80 || (kind() == 0x90 && bytes[2] == 0); }
  [[nodiscard]] bool is_controller() const { return kind() == 0xB0; }
  [[nodiscard]] bool is_bend() const { return kind() == 0xE0; }
};

using MidiTrack = std::vector<MidiMessage>;

struct MergedTracks {
  MidiTrack messages;
  std::vector<std::uint64_t> disputed_tempos;  ///< The ticks at which tracks set different tempos.
};

/// The result does not depend on the order of the tracks. Within one tick, zones are set up first, then notes
/// and pedals are let go, then controllers are set, and then notes start. A key of one channel stays down
/// while any track holds it.
MergedTracks merge_tracks(std::vector<MidiTrack> tracks);

}  // namespace chladni
