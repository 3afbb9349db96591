#include "readers/midi/keyboard.hpp"

#include <algorithm>

namespace chladni {

void SharedKeyboard::add(int channel, Event event) {
  if (event.type == Event::Type::kKeyDown) {
    held_[event.key].set(channel);
    // Of two blows at once, the harder is heard.
    TimedEvent& last = last_blows_[event.key];
    if (last.time_s == time_s_) event.value = std::max(event.value, last.event.value);
    last = {time_s_, event};
  } else if (event.type == Event::Type::kKeyUp) {
    if (held_[event.key].reset(channel).any()) return;
  } else {
    pedals_.at(static_cast<std::size_t>(event.type))[channel] = event.value;
    event.value = std::ranges::max(pedals_.at(static_cast<std::size_t>(event.type)));
  }
  events_.push_back({time_s_, event});
}

// `what` is kAllKeysUp, kPedalsUp, or kSilence for both.
void SharedKeyboard::let_go(int channel, Event::Type what) {
  for (int key = 0; key < kKeysInChannel && what != Event::Type::kPedalsUp; ++key) {
    if (held_[key][channel]) add(channel, {0, Event::Type::kKeyUp, key, 0.5F});
  }
  if (what == Event::Type::kAllKeysUp) return;
  for (const Event::Type pedal : {Event::Type::kSustain, Event::Type::kSostenuto, Event::Type::kSoft}) {
    if (pedals_.at(static_cast<std::size_t>(pedal))[channel] > 0) add(channel, {0, pedal});
  }
}

void SharedKeyboard::play(double time_s, const MidiMessage& message) {
  time_s_ = time_s;
  if (message.is_controller()) {
    const MpeZones::Channels moved = zones_.control(message.channel(), message.bytes[1], message.bytes[2]);
    for (int channel = 1; channel <= MpeZones::kUpperMaster; ++channel) {
      if (moved[channel]) let_go(channel, Event::Type::kSilence);
    }
  }
  const std::optional<Event> event = event_from_midi(0, message.bytes);
  if (!event) return;
  if (event->type != Event::Type::kAllKeysUp && event->type != Event::Type::kPedalsUp &&
      event->type != Event::Type::kSilence)
    return add(message.channel(), *event);
  for (int channel = 1; channel <= MpeZones::kUpperMaster; ++channel) {
    if (zones_.governs(message.channel(), channel)) let_go(channel, event->type);
  }
  // It is meant for one channel or zone, so it stops all only if no other is playing.
  if (event->type == Event::Type::kSilence && std::ranges::all_of(held_, &MpeZones::Channels::none) &&
      std::ranges::max(pedals_.at(static_cast<std::size_t>(Event::Type::kSustain))) == 0)
    events_.push_back({time_s, *event});
}

}  // namespace chladni
