#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <random>

#include "readers/midi/midi_file.hpp"
#include "tests/support/files.hpp"

namespace chladni::test {
namespace {

using Bytes = std::vector<int>;

std::string midi_bytes(int format, int division, const std::vector<Bytes>& tracks) {
  Bytes bytes{
      'M',           'T', 'h', 'd', 0, 0, 0, 6, 0, format, 0, static_cast<int>(tracks.size()), division / 256,
      division % 256};
  for (const Bytes& track : tracks) {
    bytes.insert(bytes.end(), {'M', 'T', 'r', 'k', 0, 0, 0, static_cast<int>(track.size()) + 4});
    bytes.insert(bytes.end(), track.begin(), track.end());
    bytes.insert(bytes.end(), {0, 0xFF, 0x2F, 0});
  }
  return {bytes.begin(), bytes.end()};
}

Performance midi(int format, int division, const std::vector<Bytes>& tracks) {
  return parse_midi(midi_bytes(format, division, tracks), "song.mid");
}

const Bytes kOneBeat{0, 0x90, 60, 100, 100, 60, 0};

TEST_CASE("The tempo of one track times the others") {
  const Performance performance = midi(1, 100, {{50, 0xFF, 0x51, 3, 0x0F, 0x42, 0x40}, kOneBeat});
  REQUIRE(performance.events.size() == 2);
  CHECK(performance.events[1].event.type == Event::Type::kKeyUp);
  CHECK(performance.events[1].time_s == Approx(0.25 + 0.5));
}

TEST_CASE("The tracks of format 2 follow one another") {
  CHECK(midi(2, 100, {kOneBeat, kOneBeat}).duration_s == Approx(1));
  CHECK(midi(1, 100, {kOneBeat, kOneBeat}).duration_s == Approx(0.5));
}

TEST_CASE("Time code counts frames") {
  CHECK(midi(0, 0xE728, {kOneBeat}).duration_s == Approx(100.0 / (25 * 40)));
}

TEST_CASE("A key stays down while any channel holds it") {
  const Performance performance = midi(1, 100, {kOneBeat, {0, 0x91, 60, 90, 10, 0x81, 60, 0}});
  REQUIRE(performance.events.size() == 3);
  CHECK(performance.events[2].time_s == Approx(0.5));
}

TEST_CASE("Percussion is left out of a piece, but a lone channel 10 is played") {
  const Bytes drum{0, 0x99, 36, 100};
  CHECK(midi(1, 100, {kOneBeat, drum}).events.size() == 2);
  CHECK(midi(0, 100, {drum}).events.size() == 1);
}

// As "down 60 at 100", with the times in ticks of 5 ms. It checks that every order of the tracks agrees.
std::string in_any_order(std::vector<Bytes> tracks, MidiChannels parts = MidiChannels::kPitched) {
  constexpr std::array kNames{"down", "up",      "sustain", "sostenuto", "soft", "",
                              "",     "silence", "",        "bend",      "set"};
  std::ranges::sort(tracks);
  std::vector<std::string> exact;
  std::vector<std::string> words;
  do {
    exact.emplace_back();
    words.clear();
    for (const auto& [time_s, event] : parse_midi(midi_bytes(1, 100, tracks), "song.mid", parts).events) {
      const bool by_key = event.type <= Event::Type::kKeyUp || event.type == Event::Type::kController;
      words.push_back(fmt::format("{} {} at {:g}", kNames.at(static_cast<int>(event.type)),
                                  by_key ? event.key % 128 : std::lround(127 * event.value), 200 * time_s));
      exact.back() +=
          fmt::format("{} {} {} {};", time_s, static_cast<int>(event.type), event.key, event.value);
    }
    CHECK(exact.back() == exact.front());
  } while (std::ranges::next_permutation(tracks).found);
  return fmt::format("{}", fmt::join(words, ", "));
}

TEST_CASE("Within a tick, what ends comes before what starts") {
  const std::string handed_over = "down 60 at 0, up 60 at 100, down 60 at 100, up 60 at 150";
  CHECK(in_any_order({kOneBeat, {100, 0x90, 60, 90, 50, 60, 0}}) == handed_over);
  CHECK(in_any_order({{0, 0x90, 60, 100, 100, 60, 90, 0, 60, 0, 50, 60, 0}}) == handed_over);
  CHECK(in_any_order({{0, 0xB0, 64, 127, 9, 0x90, 62, 9, 0, 0xB0, 64, 0}, {9, 0xB0, 64, 127}}) ==
        "sustain 127 at 0, sustain 0 at 9, sustain 127 at 9, down 62 at 9");
  CHECK(in_any_order({{0, 0x90, 60, 9, 9, 0xB0, 123, 0}, {9, 0x90, 62, 9}}) ==
        "down 60 at 0, up 60 at 9, down 62 at 9");
  CHECK(in_any_order({{0, 0xB0, 66, 127}, {0, 0x90, 62, 9}, {0, 0xB0, 67, 127}}) ==
        "soft 127 at 0, down 62 at 0, sostenuto 127 at 0");
  CHECK(in_any_order({{0, 0x90, 62, 9}, {0, 0xE0, 0, 0}, {0, 0xE0, 0, 64}}, MidiChannels::kByChannel) ==
        "bend 64 at 0, bend 0 at 0, down 62 at 0");
  // The zone comes before the range that it would reset, and neither is torn apart.
  CHECK(
      in_any_order({{0, 0xB1, 101, 0, 0, 100, 0, 0, 6, 12}, {0, 0xBF, 7, 9, 0, 101, 0, 0, 100, 6, 0, 6, 15}},
                   MidiChannels::kByChannel) ==
      "set 7 at 0, set 101 at 0, set 100 at 0, set 6 at 0, set 101 at 0, set 100 at 0, set 6 at 0");
}

TEST_CASE("A key of one channel stays down while any track holds it") {
  CHECK(in_any_order({kOneBeat, {20, 0x90, 60, 90, 0, 60, 0}}) ==
        "down 60 at 0, down 60 at 20, up 60 at 100, up 60 at 100");
  CHECK(in_any_order({{0, 0x90, 60, 90, 0, 60, 0, 9, 60, 90, 0, 60, 0}}) ==
        "down 60 at 0, up 60 at 0, down 60 at 9, up 60 at 9");
  // A note that its own track never ends is anyone's to end.
  CHECK(in_any_order({{0, 0x90, 60, 90}, {30, 0x80, 60, 0}}) == "down 60 at 0, up 60 at 30");
  const Performance unison = midi(1, 100, {{0, 0x90, 60, 127}, {0, 0x91, 60, 20}});
  CHECK(unison.events.back().event.value == 1);
}

TEST_CASE("Tracks that disagree on the tempo are warned of, and the usual one gives way") {
  const std::vector<Bytes> tracks{
      {0, 0xFF, 0x51, 3, 0x07, 0xA1, 0x20}, {0, 0xFF, 0x51, 3, 0x03, 0xD0, 0x90}, kOneBeat};
  CHECK(in_any_order(tracks) == "down 60 at 0, up 60 at 50");
  CHECK_THAT(midi(1, 100, tracks).warnings.at(0), Catch::Contains("different tempos at tick 0"));
  CHECK(midi(1, 100, {tracks[1], tracks[1]}).warnings.empty());
}

TEST_CASE("Random tracks that collide on every tick give the same events in every order") {
  std::mt19937 random(1);
  const auto any_of = [&random](const Bytes& values) { return values[random() % values.size()]; };
  for (int round = 0; round < 60; ++round) {
    std::vector<Bytes> tracks(3);
    for (int message = 0; message < 48; ++message) {
      const int channel = any_of({0, 0, 1, 9, 15});
      const std::array<Bytes, 6> choices{
          Bytes{0x90 + channel, any_of({60, 62}), any_of({0, 40, 90})},
          {0x80 + channel, any_of({60, 62}), any_of({0, 90})},
          {0xB0 + channel, any_of({6, 64, 66, 67, 70, 120, 121, 123}), any_of({0, 9, 127})},
          {0xB0 + channel, 101, 0, 0, 100, any_of({0, 6}), 0, 6, any_of({0, 5, 15})},
          {0xE0 + channel, 0, any_of({0, 64, 99})},
          {0xFF, 0x51, 3, any_of({5, 9}), 0, 0}};
      const Bytes& chosen = choices.at(random() % choices.size());
      Bytes& track = tracks[message % 3];
      track.push_back(any_of({0, 0, 0, 10}));
      track.insert(track.end(), chosen.begin(), chosen.end());
    }
    for (const MidiChannels parts :
         {MidiChannels::kPitched, MidiChannels::kByChannel, MidiChannels::kPercussion})
      in_any_order(tracks, parts);
  }
}

TEST_CASE("On a keyboard, a zone has no percussion and its master lets go of all its keys") {
  const Bytes zone{0, 0xB0, 101, 0, 0, 100, 6, 0, 6, 9};
  const Bytes notes{0, 0x99, 60, 90, 0, 0x9A, 62, 90};
  CHECK(in_any_order({zone, notes, {9, 0xB0, 123, 0}}) == "down 60 at 0, down 62 at 0, up 60 at 9");
  CHECK(in_any_order({zone, notes}, MidiChannels::kPercussion) == "down 60 at 0, down 62 at 0");
  // Once the zone is off, channel 10 is percussion again.
  CHECK(in_any_order({zone, notes, {5, 0xB0, 64, 127, 4, 6, 0, 1, 0x99, 36, 90}}) ==
        "down 60 at 0, down 62 at 0, sustain 127 at 5, sustain 0 at 9, up 60 at 9");
}

TEST_CASE("A MIDI file cut off anywhere is refused with its place") {
  const std::string bytes = midi_bytes(1, 100, {kOneBeat, kOneBeat});
  for (std::size_t length = 0; length < bytes.size(); ++length) {
    CHECK_THAT(complaint([&] { parse_midi(bytes.substr(0, length), "song.mid"); }),
               Catch::StartsWith("song.mid: byte"));
  }
  CHECK_THAT(complaint([] { midi(0, 0, {kOneBeat}); }), Catch::Contains("division"));
}

}  // namespace
}  // namespace chladni::test
