// For the promises that the library makes to a host.
#pragma once

#include "tests/support/sound.hpp"

namespace chladni::test {

/// How often this thread has allocated, freed or locked.
long forbidden_calls();

std::vector<Event> random_playing(std::uint32_t frames, std::uint32_t mean_gap);

/// The first listener's sound, without a reset.
Sound play_in_blocks(Player& player, std::uint32_t frames, std::uint32_t block,
                     const std::vector<Event>& events);

}  // namespace chladni::test
