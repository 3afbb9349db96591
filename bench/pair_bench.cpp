// Times the same notes on two databases in turns, on one core, and prints the share of it that each takes.
// Usage: pair_bench FIRST SECOND
#include <fmt/format.h>

#include "bench/contender.hpp"
#include "chladni/load.hpp"
#include "chladni/player.hpp"

namespace chladni {
namespace {

// A chord of six notes, spread out and played twice a second.
Contender strumming(Player& player) {
  return {[&player, left = Buffer{}, right = Buffer{}](int block) mutable {
    constexpr std::array kKeys{40, 47, 52, 56, 59, 64};
    const std::size_t place = block % (kBlocksInRound / 2);
    std::vector<Event> events;
    if (place % 10 == 0 && place / 10 < kKeys.size())
      events.push_back({0, Event::Type::kKeyDown, kKeys.at(place / 10), 0.7F});
    player.process(std::array{left.data(), right.data()}, kFrames, events);
  }};
}

}  // namespace
}  // namespace chladni

int main(int count, char** arguments) try {
  using namespace chladni;
  if (count != 3) throw std::invalid_argument("usage: pair_bench FIRST SECOND");
  Player first(load_database(arguments[1]));
  Player second(load_database(arguments[2]));
  Contender of_first = strumming(first);
  Contender of_second = strumming(second);
  take_turns({&of_first, &of_second});
  fmt::print("{} {}\n", of_first.seconds_per_frame() * kRateHz, of_second.seconds_per_frame() * kRateHz);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
