// The promises that the library makes to a host.
#include <catch2/catch.hpp>
#include <limits>
#include <mutex>
#include <random>
#include <thread>

#include "tests/support/files.hpp"
#include "tests/support/real_time.hpp"

namespace chladni::test {
namespace {

// All 88 keys on a board of 40 modes, each of which moves every key differently.
ModalDatabase small_piano() {
  std::vector<double> frequencies;
  for (int i = 1; i <= 40; ++i) frequencies.push_back(40 + 11.0 * i);
  ModalDatabase database = lumped_body(frequencies, 8, 0.03, built_in_piano("upright"));
  const std::size_t ports = database.ports.size();
  for (std::size_t mode = 0; mode < frequencies.size(); ++mode) {
    for (std::size_t port = 0; port < ports; ++port) {
      database.elastic.port_shape[mode * ports + port] *=
          std::cos(0.004F * static_cast<float>(mode * port) + static_cast<float>(mode));
    }
    database.elastic.kernel[mode] *= 0.02F;
  }
  return database;
}

TEST_CASE("The samples are the same whatever the block size, and after a reset") {
  Player player(small_piano());
  const std::vector<Event> events = random_playing(12001, 150);
  const Sound whole = play_in_blocks(player, 12001, 12001, events);
  REQUIRE(whole.level_db() > 60);
  for (const std::uint32_t block : {1, 7, 64, 1000}) {
    player.reset();
    CHECK((play_in_blocks(player, 12001, block, events).samples == whole.samples));
  }
}

TEST_CASE("An event takes effect at its very sample") {
  Player player(lumped_body({200, 900}, 5, 0.05, {"", {grand_key(100)}}));
  const Sound first = play(player, 0.05, std::array{down(0, 100)});
  for (const int late : {1, 3, 7}) {
    Sound difference = play(player, 0.05, std::array{down(late / 48000.0, 100)});
    for (std::size_t i = late; i < first.samples.size(); ++i)
      difference.samples[i] -= first.samples[i - late];
    CHECK(difference.level_db() < first.level_db() - 40);
  }
}

TEST_CASE("Processing neither allocates nor locks") {
  const long before_preparing = forbidden_calls();
  Player player(small_piano(), {48000, {"drive"}});
  REQUIRE(forbidden_calls() > before_preparing);
  const long before_lock = forbidden_calls();
  std::mutex mutex;
  mutex.lock();
  mutex.unlock();
  REQUIRE(forbidden_calls() > before_lock);

  std::vector<Event> events = random_playing(9000, 40);
  events.push_back({9000, Event::Type::kSilence});
  std::vector<float> buffer(10000, 1);
  const long before = forbidden_calls();
  player.process(std::array{buffer.data()}, buffer.size(), events,
                 std::array<const float*, 1>{buffer.data()});
  player.reset();
  const long calls = forbidden_calls() - before;
  CHECK(calls == 0);
}

TEST_CASE("A dying sound never turns denormal, and the host's arithmetic is left alone") {
  Player player(lumped_body({500}, 1, 0.1, {}), {48000, {"drive"}});
  const Sound sound = play(player, 2, {}, 48000, 1);
  CHECK(sound.part(0, 0.1).level_db() > 60);
  CHECK(std::ranges::none_of(sound.samples,
                             [](float sample) { return sample != 0 && !std::isnormal(sample); }));
  const volatile float smallest = std::numeric_limits<float>::min();
  CHECK(smallest / 2 > 0);
}

TEST_CASE("Senseless input leaves the player sounding as before") {
  constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
  Player player(small_piano(), {48000, {"drive"}});
  const Sound clean = play(player, 0.2, std::array{down(0, 60)});
  for (const float poison : {kNan, HUGE_VALF, 3e38F}) {
    player.reset();
    std::vector<float> buffer(4800);
    buffer[5] = poison;
    const std::vector<Event> events{{0, Event::Type::kKeyDown, 60, kNan},
                                    {0, Event::Type::kSustain, 0, kNan},
                                    {1, Event::Type::kKeyDown, 999, 1},
                                    {1, Event::Type::kKeyUp, -4, 1},
                                    {2, static_cast<Event::Type>(77), 0, 1}};
    player.process(std::array{buffer.data()}, buffer.size(), events,
                   std::array<const float*, 1>{buffer.data()});
    CHECK(std::ranges::all_of(buffer, [](float sample) { return std::isfinite(sample); }));
    CHECK(play_in_blocks(player, 9600, 9600, {down(0, 60)}).level_db() ==
          Approx(clean.level_db()).margin(0.01));
  }
  CHECK_THAT(complaint([] { Player(small_piano(), {0}); }), Catch::Contains("sample rate"));
  CHECK_THAT(complaint([] { Player(small_piano(), {48000, {"nowhere"}}); }), Catch::Contains("nowhere"));
}

TEST_CASE("Players on different threads do not disturb each other", "[long]") {
  const ModalDatabase database = small_piano();
  const std::vector<Event> events = random_playing(24000, 500);
  std::array<Sound, 3> sounds;
  const auto perform = [&](std::size_t i) {
    Player player(database);
    sounds[i] = play(player, 0.5, events);
  };
  perform(0);
  {
    const std::jthread other(perform, 1);
    perform(2);
  }
  CHECK((sounds[1].samples == sounds[0].samples && sounds[2].samples == sounds[0].samples));
}

TEST_CASE("A body of any lightness carries all its strings stably", "[long]") {
  const Piano piano = built_in_piano("upright");
  const std::size_t partials = Player(lumped_body({100}, 10, 0.01, piano)).string_modes();
  for (const double mass_kg : {0.1, 1e-2, 1e-3, 1e-5}) {
    Player player(lumped_body({100, 700, 3000}, mass_kg, 0.01, piano));
    CHECK(player.string_modes() == partials);
    const Sound sound = play(player, 1, std::array{at(0, Event::Type::kSustain, 0, 1), down(0, 80)});
    CHECK(sound.part(0.7, 1).level_db() > 0);
    CHECK(sound.part(0.7, 1).level_db() < sound.part(0, 0.3).level_db());
  }
}

TEST_CASE("Ten minutes of random playing stay finite and bounded", "[long]") {
  constexpr std::uint32_t kRate = 16000;
  Player player(small_piano(), {kRate});
  const std::vector<Event> events = random_playing(600 * kRate, kRate / 25);
  const Sound sound = play(player, 600, events, kRate);
  for (int minute = 0; minute < 10; ++minute)
    CHECK(sound.part(60 * minute, 60 * minute + 60).level_db() == Approx(sound.level_db()).margin(6));
  // A hundred of the hardest blows.
  CHECK(player.energy_j() < 100 * 0.011 * 5.5 * 5.5 / 2);
}

}  // namespace
}  // namespace chladni::test
