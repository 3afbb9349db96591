#include "chladni/chladni.h"
#include "tests/lute/playing.hpp"

namespace chladni::test {
namespace {

double slips_a_period(Player& player, std::size_t string, int key) {
  const long before = player.string_status(string)->slips;
  play_on(player, 0.5);
  return static_cast<double>(player.string_status(string)->slips - before) / (0.5 * equal_tempered_hz(key));
}

ModalDatabase violin() {
  ModalDatabase database = example("violin");
  database.lute->by_channel = 1;
  return database;
}

TEST_CASE("Default bowing gives one slip a period on all strings") {
  const ModalDatabase database = violin();
  Player player(database);
  for (std::size_t string = 0; string < 4; ++string) {
    for (int stop = 0; stop <= 24; ++stop) {
      for (const double velocity : {0.15, 0.63, 1.0}) {
        CAPTURE(string, stop, velocity);
        const int key = database.lute->strings[string].key + stop;
        play(player, 0.25, std::array{down(0, on_string(string, key), velocity)});
        check_relative("slips", slips_a_period(player, string, key), 1, 0.012);
      }
    }
  }
}

double bowed_cents(const ModalDatabase& database, std::size_t string, int key, bool corrected) {
  Player player(database, {.corrected = corrected});
  const Sound sound = play(player, 1.2, std::array{down(0, on_string(string, key))}).part(0.6, 1.2);
  return cents(sound.peak_hz(equal_tempered_hz(key), 70), equal_tempered_hz(key));
}

// The hysteresis of sticking and slipping lengthens each period, the more so the heavier the bow (McIntyre
// and Woodhouse).
TEST_CASE("A bowed note is heard in tune and, uncorrected, goes flat under a heavy bow") {
  ModalDatabase database = violin();
  double mean_heavy_cents = 0;
  for (std::size_t string = 0; string < 4; ++string) {
    for (const int stop : {2, 7}) {
      const int key = database.lute->strings[string].key + stop;
      std::vector<double> uncorrected;
      for (const double force : {0.2, 0.6}) {
        database.lute->bow_force = force;
        CAPTURE(string, stop, force);
        check_error("corrected", bowed_cents(database, string, key, true), 1, " cents");
        uncorrected.push_back(bowed_cents(database, string, key, false));
      }
      CAPTURE(string, stop, uncorrected);
      check_error("uncorrected, light bow", uncorrected[0], 10, " cents");
      CHECK(uncorrected[1] < uncorrected[0]);
      mean_heavy_cents += uncorrected[1] / 8;
    }
  }
  CHECK(mean_heavy_cents < -5);
}

TEST_CASE("The C interface has the switch and the warnings") {
  chladni_database* database = chladni_load(solved_example("violin").c_str());
  CHECK(chladni_prepare_with(database, 22050, nullptr, 0, 2) == nullptr);
  CHECK_THAT(chladni_last_error(), Catch::Contains("option"));
  for (const bool corrected : {true, false}) {
    chladni_player* player = corrected
                                 ? chladni_prepare(database, 22050, nullptr, 0)
                                 : chladni_prepare_with(database, 22050, nullptr, 0, CHLADNI_UNCORRECTED);
    REQUIRE(player != nullptr);
    Player twin(example("violin"), {.rate_hz = 22050, .corrected = corrected});
    REQUIRE_THAT(twin.warnings().back(), Catch::Contains("below 44100 Hz"));
    CHECK(chladni_warning(player, twin.warnings().size() - 1) == twin.warnings().back());
    CHECK(chladni_warning(player, twin.warnings().size()) == nullptr);
    std::vector<float> samples(4410);
    std::vector<float*> outputs(chladni_channels(player));
    outputs[0] = samples.data();
    const chladni_event note{0, CHLADNI_KEY_DOWN, 69, 0.6F};
    chladni_process(player, outputs.data(), samples.size(), &note, 1, nullptr);
    CHECK((samples == play(twin, 0.2, std::array{down(0, 69)}, 22050).samples));
    chladni_free_player(player);
  }
  chladni_free_database(database);
}

// Partial n of Helmholtz motion has a velocity of 2 v sin(n pi x) / (n pi beta) at x.
TEST_CASE("The amplitude is that of Helmholtz motion, in proportion to the speed") {
  ModalDatabase database = violin();
  database.lute->pickups = {{0.164, 0, 100, 1e5, 1, 1 / 0.3}};
  database.lute->acoustic = 0;
  for (const double speed_m_s : {0.1, 0.2, 0.8}) {
    database.lute->bow_speed_m_s = speed_m_s;
    Player player(database);
    const Sound sound = play(player, 1, std::array{down(0, 69, 1)}).part(0.5, 1);
    const double beta = database.lute->bow_position;
    check_relative("amplitude", 2 * std::abs(sound.spectrum(sound.peak_hz(440, 20))) / 24000,
                   2 * speed_m_s / (std::numbers::pi * beta), 0.1);
  }
}

// On a bridge that is a dashpot R, Schelleng's least force is Z / (4 beta R) times his largest. Here a loss
// that is the same for all partials stands for it: decay = 2 f Z / R.
TEST_CASE("Helmholtz motion holds between Schelleng's limits, and not beyond them") {
  ModalDatabase database = violin();
  std::ranges::fill(database.elastic.port_shape, 0);
  LuteString& string = database.lute->strings[2];
  string.decay_per_s = 30;
  const double beta = database.lute->bow_position = GENERATE(0.07, 0.11);
  const double least = string.decay_per_s / (8 * beta * string.pitch_hz);
  // The lower limit is for keeping the motion up, so the note starts at the usual force, which then changes
  // slowly.
  Player player(database);
  for (const double share : {least / 4, least / 2, 2 * least, 0.25, 0.7, 1.5, 4.0}) {
    std::vector<Event> events{down(0, on_string(2, string.key), 0.7)};
    const double steps = 16 * std::log2(share / database.lute->bow_force);
    for (int i = 1; i <= 50; ++i)
      events.push_back(
          at(0.5 + 0.02 * i, Event::Type::kController, on_string(2, 71), (64 + steps * i / 50) / 127));
    play(player, 2.5, events);
    const double slips = slips_a_period(player, 2, string.key);
    CAPTURE(beta, share, least, slips);
    CHECK((std::abs(slips - 1) < 0.012) == (share > least && share < 1));
  }
}

}  // namespace
}  // namespace chladni::test
