// MIDI Polyphonic Expression gives each note a channel of its own, within a zone that has a master channel.
#pragma once

#include <array>
#include <bitset>

namespace chladni {

/// What the registered parameters of a MIDI stream have set up: MPE's zones, and the ranges of the pitch
/// wheels. Channels count from 1 to 16, and 0 stands for events without one. A lute's player has its own, so
/// a host needs one only to know the zones itself. Safe on the audio thread.
class MpeZones {
 public:
  static constexpr int kLowerMaster = 1;
  static constexpr int kUpperMaster = 16;
  using Channels = std::bitset<kUpperMaster + 1>;

  /// Follows a controller, whose value runs from 0 to 127. Returns the channels that it moved into, out of or
  /// between zones, whose notes should end and whose controllers should be reset.
  Channels control(int channel, int controller, int value) noexcept;

  /// Whether data entry on a channel would now set its zone.
  [[nodiscard]] bool awaits_configuration(int channel) const noexcept;
  /// The member channels of a master's zone; 0 if that is off.
  [[nodiscard]] int members(int master) const noexcept;
  /// The master of a channel's zone, which may be the channel itself; 0 outside the zones.
  [[nodiscard]] int master_of(int channel) const noexcept;
  [[nodiscard]] bool is_member(int channel) const noexcept {
    return master_of(channel) != 0 && master_of(channel) != channel;
  }
  /// Whether a message on the channel `from` acts on the notes of `channel`.
  [[nodiscard]] bool governs(int from, int channel) const noexcept {
    return from == channel || (from != 0 && from == master_of(channel));
  }
  /// How far a channel's own wheel bends at its end.
  [[nodiscard]] double bend_semitones(int channel) const noexcept;

 private:
  static constexpr int kNoParameter = 0x3FFF;
  struct Channel {
    int parameter = kNoParameter;  // The registered one that data entry sets.
    int semitones = 2;
    int cents = 0;
  };

  Channels configure(int master, int count) noexcept;
  void set_range(int channel, int semitones, int cents) noexcept;

  std::array<Channel, kUpperMaster + 1> channels_{};
  int lower_members_ = 0;
  int upper_members_ = 0;
};

}  // namespace chladni
