#pragma once

#include <array>
#include <vector>

#include "chladni/mpe.hpp"
#include "readers/midi/messages.hpp"
#include "readers/midi/midi_file.hpp"

namespace chladni {

/// Sixteen channels played on one keyboard: a key is down while any channel holds it, and a pedal is as far
/// down as any channel has it.
class SharedKeyboard {
 public:
  explicit SharedKeyboard(std::vector<TimedEvent>& events) : events_(events) {}

  void play(double time_s, const MidiMessage& message);

 private:
  void add(int channel, Event event);
  void let_go(int channel, Event::Type what);

  std::vector<TimedEvent>& events_;
  double time_s_ = 0;
  MpeZones zones_;
  std::array<MpeZones::Channels, kKeysInChannel> held_{};
  std::array<TimedEvent, kKeysInChannel> last_blows_{};
  // [the event's type][channel]
  std::array<std::array<float, MpeZones::kUpperMaster + 1>, static_cast<int>(Event::Type::kSoft) + 1>
      pedals_{};
};

}  // namespace chladni
