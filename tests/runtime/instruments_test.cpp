// What a front end can ask of any instrument, and the corrections that can be switched off.
#include <catch2/catch.hpp>
#include <numbers>

#include "chladni/instrument_kind.hpp"
#include "chladni/load.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/files.hpp"
#include "tests/support/sound.hpp"

namespace chladni::test {
namespace {

ModalDatabase released(const std::string& name) {
  return load_database(source_file("tests/formats/version-" + name + ".h5"));
}

// One ideal string of 220 Hz, plucked along the normal of the point "drive". Its other plane ends at rest.
ModalDatabase monochord(double body_hz, double mass_kg) {
  ModalDatabase database = lumped_body({body_hz}, mass_kg, 0.002, {});
  database.piano.reset();
  database.ports.push_back({"still"});
  database.elastic.port_shape.push_back(0);
  database.lute = Lute{.kind = "monochord",
                       .strings = {{"drive", "still", 57, 220, 0.65, 2e-3, 0, 0.5, 0}},
                       .pickups = {},
                       .position = 0.2,
                       .angle_rad = std::numbers::pi / 2,
                       .strength_n = 1,
                       .bow_position = 0.1,
                       .acoustic = 1};
  return database;
}

constexpr double kMonochordNM = 2e-3 * (2 * 0.65 * 220) * (2 * 0.65 * 220) / 0.65;  // T / L

double sounding_cents(const ModalDatabase& database, bool corrected, double hz) {
  Player player(database, {.statistical_modes = false, .both_polarisations = false, .corrected = corrected});
  return cents(play(player, 2, std::array{down(0, 57)}).part(0.1, 2).peak_hz(hz, 60), hz);
}

// A bridge of receptance C lengthens a string by T C.
double pull_cents(double tension_over_length, double body_hz, double mass_kg, double hz) {
  const double receptance =
      1 / (mass_kg * 4 * std::numbers::pi * std::numbers::pi * (body_hz * body_hz - hz * hz));
  return cents(1, 1 + tension_over_length * receptance);
}

TEST_CASE("Uncorrected, the bridge pulls a plucked partial by T C / L") {
  const double body_hz = GENERATE(100, 330);
  const ModalDatabase database = monochord(body_hz, 0.03);
  for (const double hz : {220, 440}) {
    CAPTURE(body_hz, hz);
    const double found = sounding_cents(database, false, hz);
    REQUIRE(std::abs(found) > 1.5);
    check_error("uncorrected", found - pull_cents(kMonochordNM, body_hz, 0.03, hz * std::exp2(found / 1200)),
                0.1, " cents");
    check_error("corrected", sounding_cents(database, true, hz), 0.3, " cents");
  }
}

TEST_CASE("Uncorrected, a piano is not tuned on its board") {
  PianoKey key = grand_key(57);
  key.strings = 1;
  const ModalDatabase database = lumped_body({600}, 0.01, 0.01, {"", {key}});
  const double expected = pull_cents(tension_n(key) / key.length_m, 600, 0.01, 220);
  REQUIRE(expected < -9);
  check_error("pitch", sounding_cents(database, false, 220) - expected, 0.3, " cents");
  CHECK(Player(database).warnings().empty());
  CHECK_THAT(
      Player(lumped_body({600}, 0.002, 0.01, {"", {key}}), {.both_polarisations = false}).warnings().at(0),
      Catch::Contains("40 cents") && Catch::EndsWith(" 57"));
}

TEST_CASE("An added series compliance is reported with the flattening that it causes") {
  CHECK(Player(monochord(330, 0.03)).warnings().empty());
  const ModalDatabase database = monochord(12000, 3e-6);
  const std::vector<std::string> warnings = Player(database, {.statistical_modes = false}).warnings();
  REQUIRE(warnings.size() == 1);
  const auto number_after = [&](const std::string& words) {
    return std::stod(warnings[0].substr(warnings[0].find(words) + words.size()));
  };
  CHECK(number_after("partials by up to ") ==
        Approx(-cents(1, 1 + kMonochordNM * 1e-6 * number_after("compliance of up to "))).epsilon(0.01));
  // A mode sampled at a quarter of the rate keeps (pi / 4) / tan(pi / 4) of its static compliance.
  const double of_body = pull_cents(kMonochordNM * std::numbers::pi / 4, 12000, 3e-6, 220);
  REQUIRE(number_after("partials by up to ") > 3);
  check_error("pitch", sounding_cents(database, false, 220) - of_body + number_after("partials by up to "),
              0.5, " cents");
  CHECK(Player(database, {.rate_hz = 384000, .statistical_modes = false}).warnings().empty());
}

TEST_CASE("Every kind of instrument describes itself and names its channels") {
  CHECK_THAT(describe_instrument(released("1")), Catch::StartsWith("piano, scale "));
  CHECK(midi_channels(released("1")) == MidiChannels::kPitched);
  CHECK_THAT(describe_instrument(released("2")), Catch::StartsWith("drum, 1 voices and "));
  CHECK(midi_channels(released("2")) == MidiChannels::kPercussion);
  CHECK(describe_instrument(monochord(100, 1)) == "monochord, 1 strings");
  ModalDatabase oddly_named = monochord(100, 1);
  oddly_named.lute->kind = "viol, bass";
  CHECK(instrument_kind(oddly_named) == "viol, bass");
  CHECK(instrument_kind(released("1")) == "piano");
  CHECK(instrument_kind({}).empty());
  CHECK(midi_channels(monochord(100, 1)) == MidiChannels::kByChannel);
  ModalDatabase recording = released("3-recording");
  recording.replay->root_key = 61;
  CHECK(describe_instrument(recording) == "replay, as recorded on C#4");
  CHECK(home_key(recording) == 61);
}

TEST_CASE("Only a bridge without an instrument gets the default one") {
  ModalDatabase board = lumped_body({200}, 5, 0.02, {"own", {grand_key(60)}});
  CHECK(mount_default_instrument(board).empty());
  CHECK(board.piano->scale == "own");
  board.piano.reset();
  CHECK(describe_instrument(board).empty());
  CHECK_THAT(mount_default_instrument(board), Catch::Contains("concert grand"));
  CHECK(Player(board).has_key(60));
  ModalDatabase plate = lumped_body({200}, 5, 0.02, {});
  plate.piano.reset();
  CHECK(mount_default_instrument(plate).empty());
  CHECK(describe_instrument(plate).empty());
}

TEST_CASE("Of several instruments the first plays: lute, percussion, replay, piano") {
  ModalDatabase database = monochord(300, 1);
  database.ports[0].key = 1;
  database.piano = {"", {grand_key(60)}};
  database.piano->keys[0].key = 1;
  database.replay = {110, 0};
  database.percussion = {"mallet", {{.body = kWholeBody}}, {{2, 2, 0, 0, 0, 0, 0, 0.02, 3e9}}, {}};
  const auto playable = [&] {
    const Player player(database);
    std::vector<int> keys{57, 2, 110, 1};
    std::erase_if(keys, [&](int key) { return !player.has_key(key); });
    return keys;
  };
  CHECK(playable() == std::vector{57});
  database.lute.reset();
  CHECK(playable() == std::vector{2});
  database.percussion.reset();
  CHECK(playable() == std::vector{110});
  database.replay.reset();
  CHECK(playable() == std::vector{1});
}

}  // namespace
}  // namespace chladni::test
