#pragma once

#include <catch2/catch.hpp>
#include <numbers>

#include "chladni/load.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/files.hpp"
#include "tests/support/sound.hpp"

namespace chladni::test {

inline ModalDatabase example(const std::string& name) { return load_database(solved_example(name)); }

/// A key on one string, counted from 0, of a player whose channels are its strings.
inline int on_string(std::size_t string, int key) {
  return key + kKeysInChannel * static_cast<int>(string + 1);
}

inline Event controller(double time_s, int number, int value) {
  return at(time_s, Event::Type::kController, number, value / 127.0);
}

/// Plays on without a reset.
inline Sound play_on(Player& player, double seconds) {
  Sound sound{48000, std::vector<float>(std::lround(seconds * 48000))};
  player.process(std::array{sound.samples.data()}, sound.samples.size());
  return sound;
}

}  // namespace chladni::test
