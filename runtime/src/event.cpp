#include "chladni/event.hpp"

namespace chladni {

std::optional<Event> event_from_midi(std::uint32_t frame, std::span<const std::uint8_t> message) noexcept {
  constexpr unsigned kNoteOff = 0x80;
  constexpr unsigned kNoteOn = 0x90;
  constexpr unsigned kController = 0xB0;
  if (message.size() < 3 || message[1] > 127 || message[2] > 127) return std::nullopt;
  const unsigned status = message[0] & 0xF0U;
  const int number = message[1];
  const float value = static_cast<float>(message[2]) / 127;
  if (status == kNoteOn && value > 0) return Event{frame, Event::Type::kKeyDown, number, value};
  // A keyboard that does not sense the release sends a velocity of zero.
  if (status == kNoteOn || status == kNoteOff)
    return Event{frame, Event::Type::kKeyUp, number, value > 0 ? value : 0.5F};
  if (status != kController) return std::nullopt;
  if (number == 64) return Event{frame, Event::Type::kSustain, 0, value};
  if (number == 66) return Event{frame, Event::Type::kSostenuto, 0, value};
  if (number == 67) return Event{frame, Event::Type::kSoft, 0, value};
  if (number == 120) return Event{frame, Event::Type::kSilence};
  if (number == 121) return Event{frame, Event::Type::kPedalsUp};
  if (number >= 123) return Event{frame, Event::Type::kAllKeysUp};
  return std::nullopt;
}

std::optional<Event> channel_event_from_midi(std::uint32_t frame,
                                             std::span<const std::uint8_t> message) noexcept {
  if (message.size() < 3 || message[1] > 127 || message[2] > 127) return std::nullopt;
  const unsigned status = message[0] & 0xF0U;
  std::optional<Event> event = event_from_midi(frame, message);
  if (status == 0xE0)
    event = {frame, Event::Type::kBend, 0, static_cast<float>(128 * message[2] + message[1]) / 16384};
  if (status == 0xB0 && (!event || message[1] > 120))
    event = {frame, Event::Type::kController, message[1], static_cast<float>(message[2]) / 127};
  if (event) event->key += kKeysInChannel * (1 + (message[0] & 0x0F));
  return event;
}

}  // namespace chladni
