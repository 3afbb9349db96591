// Times a guitar, a bass or a violin against Faust on one core. Usage: lute_bench DATABASE
#include <fmt/format.h>

#include <array>

#include "bench/contender.hpp"
#include "bench/faust_peer.hpp"
#include "chladni/load.hpp"
#include "chladni/player.hpp"

namespace chladni {
namespace {

// Every string gets a new note twice a second, low on the neck where it has the most partials.
std::vector<Event> notes(const Lute& lute, int block, float vibrato) {
  constexpr int kBlocksApart = kBlocksInRound / 2;
  std::vector<Event> events;
  for (int string = 0; string < std::ssize(lute.strings); ++string) {
    const int channel = kKeysInChannel * (string + 1);
    if (block % kBlocksApart != 10 * string) continue;
    events.push_back({0, Event::Type::kController, channel + 1, vibrato});
    events.push_back(
        {0, Event::Type::kKeyDown, channel + lute.strings[string].key + block / kBlocksApart % 3, 0.7F});
  }
  return events;
}

void measure(ModalDatabase database, const char* manner, int technique, float vibrato) {
  Lute& lute = database.lute.value();
  lute.by_channel = 1;
  lute.technique = technique;
  Player player(database);
  FaustContender faust;
  Buffer left{};
  Buffer right{};
  Contender ours{[&](int block) {
    player.process(std::array{left.data(), right.data()}, kFrames, notes(lute, block, vibrato));
  }};
  take_turns({&faust.turns, &ours});
  const std::size_t modes = player.body_modes() + player.string_modes();
  fmt::print(
      "{} of {} modes, {}: {:.1f}% of a core (target: under 5%), {:.2f} of Faust's time for as many modes\n",
      lute.kind, modes, manner, 100 * ours.seconds_per_frame() * kRateHz,
      ours.seconds_per_frame() / faust.seconds_per_frame(modes));
}

}  // namespace
}  // namespace chladni

int main(int count, char** arguments) try {
  if (count != 2) throw std::invalid_argument("usage: lute_bench DATABASE");
  const chladni::ModalDatabase database = chladni::load_database(arguments[1]);
  const int technique = database.lute.value().technique;
  chladni::measure(database, "plain", technique, 0);
  chladni::measure(database, "with vibrato", technique, 1);
  if (database.lute->kind == "bass") chladni::measure(database, "slapped", chladni::kSlap, 0);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
