// Times a carillon or a kit against Faust on one core. Usage: struck_bench DATABASE
#include <fmt/format.h>

#include <array>

#include "bench/contender.hpp"
#include "bench/faust_peer.hpp"
#include "chladni/load.hpp"
#include "chladni/player.hpp"

namespace chladni {
namespace {

// Every bell is struck every four seconds, and every drum four times a second, each on a block of its own.
std::vector<Event> blows(const Percussion& percussion, int block) {
  const int blocks_apart = percussion.kind == "kit" ? kBlocksInRound / 4 : 4 * kBlocksInRound;
  const int voices = static_cast<int>(percussion.voices.size());
  for (const Stroke& stroke : percussion.strokes) {
    if (block % blocks_apart == stroke.voice * blocks_apart / voices)
      return {{0, Event::Type::kKeyDown, stroke.low_key, 0.8F}};
  }
  return {};
}

void run(const char* file) {
  const double start_s = now_s();
  const ModalDatabase database = load_database(file);
  Player player(database);
  const double ready_s = now_s() - start_s;
  FaustContender faust;
  Buffer left{};
  Buffer right{};
  Contender ours{[&](int block) {
    player.process(std::array{left.data(), right.data()}, kFrames, blows(database.percussion.value(), block));
  }};
  take_turns({&faust.turns, &ours});
  fmt::print(
      "{} of {} voices and {} modes, ready in {:.2f} s: {:.1f}% of a core (target: under 10%), {:.2f} of "
      "Faust's time for as many modes\n",
      database.percussion->kind, database.percussion->voices.size(), player.body_modes(), ready_s,
      100 * ours.seconds_per_frame() * kRateHz,
      ours.seconds_per_frame() / faust.seconds_per_frame(player.body_modes()));
  std::vector<Event> cluster;
  for (const Stroke& stroke : database.percussion->strokes)
    cluster.push_back({0, Event::Type::kKeyDown, stroke.low_key, 0.8F});
  Contender burst{[&](int block) {
    player.process(std::array{left.data(), right.data()}, kFrames,
                   std::span(cluster).first(block % kBlocksInRound == 0 ? cluster.size() : 0));
  }};
  take_turns({&burst});
  fmt::print("in the second after all are struck at once: {:.1f}% of a core\n",
             100 * burst.seconds_per_frame() * kRateHz);
}

}  // namespace
}  // namespace chladni

int main(int count, char** arguments) try {
  if (count != 2) throw std::invalid_argument("usage: struck_bench DATABASE");
  chladni::run(arguments[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
