#include "chladni/mpe.hpp"

#include "chladni/chladni.h"
#include "tests/lute/playing.hpp"

namespace chladni::test {
namespace {

using MidiBytes = std::array<std::uint8_t, 3>;

// MIDI for a guitar, whose channels count from 1.
class Piece {
 public:
  Piece& after(double seconds) {
    time_s_ += seconds;
    return *this;
  }
  Piece& send(int status, int channel, int first, int second) {
    messages.emplace_back(static_cast<std::uint32_t>(48000 * time_s_),
                          MidiBytes{static_cast<std::uint8_t>(status + channel - 1),
                                    static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second)});
    return *this;
  }
  Piece& control(int channel, int number, int value) { return send(0xB0, channel, number, value); }
  Piece& parameter(int channel, int number, int value) {
    return control(channel, 101, 0).control(channel, 100, number).control(channel, 6, value);
  }
  Piece& zone(int master, int members) { return parameter(master, 6, members); }
  Piece& note(int channel, int key, int velocity = 70) { return send(0x90, channel, key, velocity); }
  Piece& wheel(int channel, double share) {
    const int steps = static_cast<int>(std::lround(8192 * (1 + share)));
    return send(0xE0, channel, steps % 128, steps / 128);
  }

  Sound on(Player& player) const {
    std::vector<Event> events;
    for (const auto& [frame, bytes] : messages)
      events.push_back(channel_event_from_midi(frame, bytes).value());
    return play(player, time_s_ + 0.4, events).part(time_s_ + 0.1, time_s_ + 0.4);
  }

  std::vector<std::pair<std::uint32_t, MidiBytes>> messages;

 private:
  double time_s_ = 0;
};

double cents_off_key(const Sound& sound, double key) {
  const double hz = 440 * std::exp2((key - 69) / 12);
  return cents(sound.peak_hz(hz, 80), hz);
}

Player muted_guitar() {
  ModalDatabase guitar = example("guitar");
  guitar.lute->muted = 1;
  return Player(guitar);
}

std::vector<int> held_keys(const Player& player) {
  std::vector<int> keys;
  for (std::size_t string = 0; string < 6; ++string) {
    if (player.string_status(string)->key >= 0) keys.push_back(player.string_status(string)->key);
  }
  std::ranges::sort(keys);
  return keys;
}

TEST_CASE("A newer zone shrinks the other, and a zone without members is off") {
  MpeZones zones;
  const auto configure = [&zones](int master, int members) {
    zones.control(master, 100, 6);
    zones.control(master, 101, 0);
    const std::size_t moved = zones.control(master, 6, members).count();
    std::string picture;
    for (int channel = 1; channel <= 16; ++channel) {
      picture += zones.master_of(channel) == 0
                     ? '.'
                     : "LlUu"[zones.master_of(channel) / 8 + zones.is_member(channel)];
      CHECK(zones.bend_semitones(channel) == (zones.is_member(channel) ? 48 : 2));
    }
    return picture + " " + std::to_string(moved);
  };
  CHECK(configure(2, 7) == "................ 0");
  CHECK(configure(1, 7) == "Llllllll........ 8");
  CHECK(configure(16, 3) == "Llllllll....uuuU 4");
  CHECK(configure(16, 11) == "LllluuuuuuuuuuuU 8");
  CHECK(configure(16, 16) == "LllluuuuuuuuuuuU 0");
  CHECK(configure(1, 14) == "Lllllllllllllll. 12");
  CHECK(configure(1, 15) == "Llllllllllllllll 1");
  CHECK(configure(16, 0) == "Llllllllllllllll 0");
  CHECK(configure(16, 1) == "LllllllllllllluU 2");
  CHECK(configure(1, 0) == "..............uU 14");
}

TEST_CASE("A note of a zone is bent by its own wheel and by the master's, each over its range") {
  Player player = muted_guitar();
  const auto [piece, semitones] = GENERATE(table<Piece, double>({
      {Piece().zone(1, 5).wheel(3, 1.0 / 16).note(3, 57), 3},
      {Piece().zone(16, 5).wheel(12, 1.0 / 32).note(12, 57), 1.5},
      {Piece().zone(1, 5).wheel(3, 1.0 / 16).note(3, 57).after(0.05).wheel(1, -0.5), 2},
      {Piece().zone(1, 5).note(1, 57).wheel(1, 0.5), 1},
      {Piece().zone(1, 5).parameter(2, 0, 12).control(2, 38, 50).wheel(5, 0.2).note(5, 57), 2.5},
      {Piece().zone(1, 5).parameter(1, 0, 12).wheel(1, 0.25).wheel(5, 1.0 / 48).note(5, 57), 4},
      {Piece().zone(1, 5).parameter(2, 0, 12).zone(1, 5).wheel(2, 1.0 / 16).note(2, 57), 3},
      // Nothing crosses from one zone to the other, or out of them.
      {Piece().zone(1, 5).zone(16, 5).parameter(2, 0, 12).wheel(1, 0.5).wheel(15, 1.0 / 16).note(15, 57), 3},
      {Piece().zone(1, 5).wheel(1, -0.5).wheel(7, 0.5).note(7, 57), 1},
      {Piece().zone(1, 15).zone(16, 7).wheel(1, -0.5).wheel(16, 0.5).note(10, 57), 1},
      {Piece().zone(1, 5).wheel(3, 0.1).zone(1, 0).wheel(1, 0.5).note(3, 57), 0},
      {Piece().zone(1, 5).zone(1, 0).wheel(3, 0.5).note(3, 57), 1},
      {Piece().zone(1, 5).wheel(3, 0.1).control(1, 121, 0).note(3, 57), 0},
      // Further than a string can be bent.
      {Piece().zone(1, 5).note(3, 57).after(0.05).wheel(3, 11.5 / 48), 11.5},
      // A ringing note keeps its bend when its channel is used again, and still follows the master.
      {Piece()
           .zone(1, 5)
           .control(1, 64, 127)
           .wheel(3, 1.0 / 32)
           .note(3, 57)
           .after(0.1)
           .note(3, 57, 0)
           .wheel(3, 0)
           .wheel(1, 0.5),
       2.5},
  }));
  CAPTURE(semitones);
  CHECK(cents_off_key(piece.on(player), 57 + semitones) == Approx(0).margin(5));
}

TEST_CASE("The master's pedals and controllers act on its whole zone") {
  Player player = muted_guitar();
  for (const int number : {1, 67, 70, 74}) {
    const Sound by_master = Piece().zone(1, 5).control(1, number, 90).note(4, 57).on(player);
    CAPTURE(number);
    CHECK((by_master.samples == Piece().control(4, number, 90).note(4, 57).on(player).samples));
    CHECK((by_master.samples != Piece().control(1, number, 90).note(4, 57).on(player).samples));
  }
  for (const int number : {120, 123}) {
    Piece().zone(1, 5).note(2, 45).note(6, 52).note(7, 64).after(0.1).control(1, number, 0).on(player);
    CHECK(held_keys(player) == std::vector{64});
  }
  Piece().zone(1, 5).control(1, 68, 127).note(2, 52).after(0.1).note(3, 55).on(player);
  CHECK(player.string_status(3)->stop == 5);
}

TEST_CASE("In a zone each note has a string, until its channel leaves") {
  Player player = muted_guitar();
  Piece().zone(1, 5).note(2, 57).after(0.1).note(3, 57).on(player);
  CHECK(held_keys(player) == std::vector{57, 57});
  Piece().zone(1, 5).note(2, 45).note(6, 52).after(0.1).zone(16, 10).on(player);
  CHECK(held_keys(player) == std::vector{45});
  Piece().zone(1, 6).control(2, 126, 6).note(3, 64).on(player);
  CHECK(player.string_status(1)->key == 64);
}

TEST_CASE("Outside a zone, a key of two channels stays down until both let go") {
  Player player = muted_guitar();
  const Piece doubled = Piece().note(1, 57).note(2, 57).after(0.02);
  for (const int first : {1, 2}) {
    Piece(doubled).note(first, 57, 0).on(player);
    CHECK(held_keys(player) == std::vector{57});
    Piece(doubled).note(first, 57, 0).note(3 - first, 57, 0).on(player);
    CHECK(held_keys(player).empty());
    Piece(doubled).control(first, 123, 0).note(3 - first, 57, 0).on(player);
    CHECK(held_keys(player).empty());
  }
}

TEST_CASE("The C interface plays MPE") {
  chladni_database* database = chladni_load(solved_example("guitar").c_str());
  chladni_player* player = chladni_prepare(database, 48000, nullptr, 0);
  const Piece piece = Piece().zone(16, 15).wheel(10, 1.0 / 16).wheel(16, -0.5).note(10, 57);
  std::vector<chladni_event> events;
  for (const auto& [frame, bytes] : piece.messages)
    REQUIRE(chladni_event_for_player(player, frame, bytes.data(), bytes.size(), &events.emplace_back()) == 1);
  Sound sound{48000, std::vector<float>(20000)};
  std::vector<float*> outputs(chladni_channels(player));
  outputs[0] = sound.samples.data();
  chladni_process(player, outputs.data(), sound.samples.size(), events.data(), events.size(), nullptr);
  CHECK(cents_off_key(sound, 59) == Approx(0).margin(5));
  chladni_free_player(player);
  chladni_free_database(database);
}

}  // namespace
}  // namespace chladni::test
