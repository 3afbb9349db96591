#include <catch2/catch.hpp>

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
