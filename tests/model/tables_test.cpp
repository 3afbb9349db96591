#include <catch2/catch.hpp>
#include <numbers>

#include "readers/toml/read_instrument.hpp"
#include "readers/toml/read_model.hpp"
#include "readers/tunings/scala.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"

namespace chladni::test {
namespace {

Model outline_from(const Scratch& scratch, std::string_view csv) {
  return plate("'" + scratch.write("outline.csv", csv).string() + "'", "0.003", "'free'",
               isotropic(1e9, 0.3, 1000));
}

Piano piano_from(const Scratch& scratch, const std::string& keys) {
  std::vector<std::string> warnings;
  ModalDatabase database;
  read_instrument_file(scratch.write("piano.toml", "kind = 'piano'\n" + keys), {"plate", {}, true}, warnings)
      .mount(database);
  return database.piano.value();
}

const PianoKey& key_of(const Piano& piano, int key) { return piano.keys.at(key - kLowestPianoKey); }

TEST_CASE("An outline reads the same however a spreadsheet saved it") {
  std::string utf16 = "\xFF\xFE";
  for (const char letter : std::string("x\ty\r\n0\t0\r\n0.5\t0\r\n0\t0.25\r\n")) utf16 += {letter, '\0'};
  const Scratch scratch;
  for (const std::string& csv : std::vector<std::string>{
           "0,0\n0.5,0\n0,0.25\n", "\xEF\xBB\xBFx,y\r\n0,0\r\n0.5,0\r\n0,0.25", utf16,
           "0 0\n0.5  0\n0 0.25\n0 0\n", "Caf\xE9 top\n\nX (mm);Y (mm)\n0;0\n500,0;0\n;\n0;250\n",
           "# note, 1, 2\nid,y_cm,x_cm\n1,0,0\n2,0,50\n3,25,0\n",
           "\"x\",\"y\"\n0mm,0mm\n50 cm,0\n0,250 mm\n"}) {
    INFO(csv);
    const Polyline points = plate_of(outline_from(scratch, csv)).loops[0].points;
    REQUIRE(points.size() == 3);
    CHECK(bounding_box(points).high.x == Approx(0.5));
    CHECK(bounding_box(points).high.y == Approx(0.25));
  }
}

TEST_CASE("Thousands may be grouped by a blank that does not break, or an apostrophe") {
  const Scratch scratch;
  const Box box = bounding_box(
      plate_of(outline_from(scratch, "x_mm;y_mm\n0;0\n1\u00A0400;0\n0;1'250\n")).loops[0].points);
  CHECK(box.high.x == Approx(1.4));
  CHECK(box.high.y == Approx(1.25));
}

TEST_CASE("A damaged or ambiguous table is refused with its line") {
  const Scratch scratch;
  CHECK_THAT(complaint([&] { outline_from(scratch, "x,y\n0,0\n1,oops\n0,1\n"); }),
             Catch::Contains("outline.csv:3:"));
  CHECK_THAT(complaint([&] { outline_from(scratch, "x,y\r\r0,0\r1,oops\r0,1\r"); }),
             Catch::Contains("outline.csv:4:"));
  CHECK_THAT(complaint([&] { outline_from(scratch, "x,y\n0,oops\n1,0\n0,1\n1,1\n"); }),
             Catch::Contains("outline.csv:2:"));
  CHECK_THAT(complaint([&] { outline_from(scratch, "x,y\n0,0\n#REF!,0\n0,1\n1,1\n"); }),
             Catch::Contains("outline.csv:3:"));
  CHECK_THAT(complaint([&] { outline_from(scratch, "x,y\n0,0\n0,5,0\n0,0,25\n"); }),
             Catch::Contains("decimal commas"));
}

TEST_CASE("A user's scale is interpolated between its rows") {
  const Scratch scratch;
  scratch.write("scale.csv", "key,length (mm),diameter (mm),strings\n57,800,1,2\n81,200,1,3\n");
  const PianoKey a4 = key_of(piano_from(scratch, "scale = 'scale.csv'"), 69);
  CHECK(a4.length_m == Approx(0.4));
  CHECK(a4.strings == 2);
  CHECK(a4.linear_density_kg_m == Approx(7850 * std::numbers::pi / 4 * 1e-6));
  // B = pi^3 E d^4 / (64 L^2 T), and the first partial is sqrt(1 + B) above the flexible string's.
  CHECK(inharmonicity(a4) ==
        Approx(std::pow(std::numbers::pi, 3) * 202e9 * 1e-12 / (64 * 0.16 * tension_n(a4))));
  CHECK(std::sqrt(tension_n(a4) / a4.linear_density_kg_m * (1 + inharmonicity(a4))) / 0.8 == Approx(440));
  scratch.write("scale.csv", "key,length\n57,0.8\n60,620\n");
  CHECK_THAT(complaint([&] { piano_from(scratch, "scale = 'scale.csv'"); }),
             Catch::Contains("scale.csv:3: key 60 has a length of 620 m"));
}

TEST_CASE("Stretch widens the octaves around the reference pitch") {
  const Scratch scratch;
  const Piano piano = piano_from(scratch, "pitch = 442\nscale = 'upright'");
  CHECK(key_of(piano, 69).pitch_hz == Approx(442));
  // In the treble, the upper note of an octave meets the second partial of the lower.
  const PianoKey& lower = key_of(piano, 81);
  const double second_hz =
      2 * lower.pitch_hz * std::sqrt((1 + 4 * inharmonicity(lower)) / (1 + inharmonicity(lower)));
  CHECK(1200 * std::log2(key_of(piano, 93).pitch_hz / second_hz) == Approx(0).margin(0.5));
  CHECK(key_of(piano, 21).pitch_hz < 442.0 / 16);
  CHECK(key_of(piano_from(scratch, "stretch = 0"), 105).pitch_hz == Approx(3520));
}

TEST_CASE("Scala scales and keyboard maps give the pitches of their specification") {
  const Scratch scratch;
  scratch.write("just.scl", "! a comment\r\n\r\n 4\r\n!\r\n 9/8 a tone\r\n 386.3137\r\n3 / 2\r\n2\r\n");
  scratch.write("white.kbm", "5\n21\n100\n60\n62\n270.0\n4\n0\nx\n1\n3\n");
  const Piano piano = piano_from(scratch, "tuning = 'just.scl'\nkeymap = 'white.kbm'");
  CHECK(key_of(piano, 60).pitch_hz == Approx(240));
  CHECK(key_of(piano, 61).pitch_hz == 0);
  CHECK(key_of(piano, 63).pitch_hz == Approx(360));
  CHECK(key_of(piano, 64).pitch_hz == 0);
  CHECK(key_of(piano, 58).pitch_hz == Approx(180));
  CHECK(key_of(piano, 105).pitch_hz == Approx(3520));
  // Without a map, key 69 is nine degrees up: two octaves and a tone.
  CHECK(key_of(piano_from(scratch, "tuning = 'just.scl'"), 62).pitch_hz == Approx(440 / 4.5 * 1.25));
  CHECK_THAT(complaint([&] { read_scala_scale(scratch.write("bad.scl", "x\n2\n-3/2\n2/1\n")); }),
             Catch::Contains("bad.scl:3:"));
}

}  // namespace
}  // namespace chladni::test
