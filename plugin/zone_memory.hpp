#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <span>

#include "chladni/mpe.hpp"
#include "chladni/player.hpp"

namespace chladni {

/// A controller sends its MPE zones and bend ranges once, perhaps before any instrument has loaded. This
/// keeps them for each new player.
class ZoneMemory {
 public:
  void hear(std::span<const std::uint8_t> message) {
    if (message.size() >= 3 && (message[0] & 0xF0U) == 0xB0)
      zones_.control(1 + (message[0] & 0x0F), message[1], message[2]);
  }

  void tell(Player& player) const {
    for (const int master : {MpeZones::kLowerMaster, MpeZones::kUpperMaster})
      set_parameter(player, master, 6, zones_.members(master), 0);
    for (int channel = MpeZones::kLowerMaster; channel <= MpeZones::kUpperMaster; ++channel) {
      const int cents = static_cast<int>(std::lround(100 * zones_.bend_semitones(channel)));
      set_parameter(player, channel, 0, cents / 100, cents % 100);
    }
  }

 private:
  // A player that does not hear channels ignores these events.
  static void set_parameter(Player& player, int channel, int parameter, int coarse, int fine) {
    const auto control = [channel](int controller, int value) {
      return Event{0, Event::Type::kController, controller + kKeysInChannel * channel,
                   static_cast<float>(value) / 127};
    };
    player.process({}, 0,
                   std::array{control(101, 0), control(100, parameter), control(6, coarse), control(38, fine),
                              control(101, 127), control(100, 127)});
  }

  MpeZones zones_;
};

}  // namespace chladni
