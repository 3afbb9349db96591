#pragma once

#include <cstdint>
#include <optional>
#include <span>

namespace chladni {

/// On a lute, the key of an event may carry its MIDI channel: key + kKeysInChannel * channel, from channel 1.
inline constexpr int kKeysInChannel = 128;

/// Something the player does, at a frame of the block being processed. Values run from 0 to 1.
struct Event {
  enum class Type : std::int32_t {
    kKeyDown,    ///< `value` is the velocity. At 0 the damper rises and the hammer does not reach the string.
    kKeyUp,      ///< `value` is the release velocity; 0.5 is usual.
    kSustain,    ///< `value` is the depth of the pedal.
    kSostenuto,  ///< On from 0.5.
    kSoft,       ///< Una corda.
    kAllKeysUp,
    kPedalsUp,
    kSilence,  ///< Stops all vibration at once. Keys and pedals stay as they are, but a lute lets go.
    /// The next blow of `key` on a drum lands at `value`, from 0 at the centre to 1 at the rim.
    kStrikePlace,
    kBend,        ///< The pitch wheel of a lute, at rest at 0.5.
    kController,  ///< Another MIDI controller of a lute, whose number is `key`.
  };

  std::uint32_t frame = 0;
  Type type = Type::kKeyDown;
  std::int32_t key = 0;  ///< MIDI number.
  float value = 0;
};

/// The event for a MIDI message on any channel; empty if it means nothing to a piano. Understood: note on and
/// off, and controllers 64 (sustain), 66 (sostenuto), 67 (soft), 120 (silence), 121 (pedals up) and 123 to
/// 127.
std::optional<Event> event_from_midi(std::uint32_t frame, std::span<const std::uint8_t> message) noexcept;

/// The same for a player that `hears_channels`: every note, controller and bend, each with its channel.
std::optional<Event> channel_event_from_midi(std::uint32_t frame,
                                             std::span<const std::uint8_t> message) noexcept;

}  // namespace chladni
