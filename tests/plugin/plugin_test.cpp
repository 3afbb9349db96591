#include <catch2/catch.hpp>

#include "chladni/load.hpp"
#include "tests/plugin/host.hpp"
#include "tests/support/files.hpp"
#include "tests/support/sound.hpp"

namespace chladni::test {
namespace {

std::vector<float> middle_c(Host& host) {
  host.send_midi(37, {0x90, 60, 127});
  return host.run(15);
}

TEST_CASE("The highest sample keeps a NaN") {
  CHECK(highest(std::array{-3.0F, 2.0F, 1.0F}) == 2);
  for (std::size_t place = 0; place < 3; ++place) {
    std::array<float, 3> samples{};
    samples.at(place) = NAN;
    CHECK(std::isnan(highest(samples)));
  }
}

TEST_CASE("The plug-in logs the player's warnings") {
  const double rate_hz = GENERATE(22050, 48000);
  Host host(rate_hz);
  host.send_path(solved_example("violin"));
  host.run(1);
  REQUIRE(host.work() == 1);
  CAPTURE(host.logged);
  CHECK((host.logged.find("violin.h5: below 44100 Hz") != std::string::npos) == (rate_hz < 44100));
}

TEST_CASE("The plug-in loads on the worker thread, and then plays what the library plays") {
  Host host;
  host.send_path(grand_database());
  CHECK(highest(middle_c(host)) == 0);
  REQUIRE(host.work() == 1);

  Player player(load_database(grand_database()));
  Sound difference = play(player, 15.0 * Host::kFrames / 48000, std::array{down(37 / 48000.0, 60, 1)});
  const double level_db = difference.level_db();
  const std::vector<float> heard = middle_c(host);
  for (std::size_t i = 0; i < heard.size(); ++i) difference.samples[i] -= 10 * heard[i];
  CHECK(difference.level_db() < level_db - 100);
  CHECK(highest(host.right) > 0);
  CHECK(host.announced == grand_database());
  CHECK(host.latency == 32);
}

TEST_CASE("The plug-in keeps its instrument when a file fails, and frees a replaced one on the worker") {
  Host host;
  for (const std::filesystem::path& file : {grand_database(), source_file("README.md")}) {
    host.send_path(file);
    host.run(1);
    REQUIRE(host.work() == 1);
  }
  host.gain_db = std::numeric_limits<float>::quiet_NaN();
  CHECK(highest(middle_c(host)) > 0.01);
  CHECK(host.announced == grand_database());
  host.send_path(grand_database());
  host.run(1);
  host.work();
  host.run(1);
  CHECK(host.work() == 1);
}

TEST_CASE("The plug-in bends a guitar's note") {
  Host host;
  host.send_path(solved_example("guitar"));
  host.run(1);
  host.work();
  host.send_midi(0, {0xE2, 0, 96});
  host.send_midi(0, {0x92, 69, 80});
  CHECK(cents(Sound{48000, host.run(100)}.peak_hz(450, 150), 440) == Approx(100).margin(5));
}

TEST_CASE("The plug-in plays a xylophone that is scaled from a solid") {
  const std::uint8_t key = GENERATE(65, 81, 96);
  Host host;
  host.send_path(solved_example("xylophone"));
  host.run(1);
  REQUIRE(host.work() == 1);
  host.send_midi(0, {0x90, key, 90});
  const double pitch_hz = 440 * std::exp2((key - 69) / 12.0);
  CHECK(cents(Sound{48000, host.run(30)}.peak_hz(pitch_hz, 300), pitch_hz) == Approx(0).margin(2));
}

TEST_CASE("The plug-in keeps an MPE zone that was set up before its instrument loaded") {
  Host host;
  for (const auto& [status, number, value] : std::vector<std::array<std::uint8_t, 3>>{
           {0xB0, 101, 0}, {0xB0, 100, 6}, {0xB0, 6, 15}, {0xB1, 101, 0}, {0xB1, 100, 0}, {0xB1, 6, 24}})
    host.send_midi(0, {status, number, value});
  host.send_path(solved_example("guitar"));
  host.run(1);
  host.work();
  // An eighth of 24 semitones up, and half of 2 down.
  host.send_midi(0, {0xE9, 0, 72});
  host.send_midi(0, {0xE0, 0, 32});
  host.send_midi(0, {0x99, 69, 80});
  CHECK(cents(Sound{48000, host.run(100)}.peak_hz(480, 200), 440) == Approx(200).margin(5));
}

TEST_CASE("The plug-in's switch plays the uncorrected instrument, whenever it is thrown") {
  Host host;
  const auto plays_as = [&host](bool corrected) {
    host.run(1);
    host.work();
    Player player(load_database(solved_example("guitar")), {.corrected = corrected});
    Sound difference = play(player, 15.0 * Host::kFrames / 48000, std::array{down(37 / 48000.0, 60, 1)});
    const double level_db = difference.level_db();
    const std::vector<float> heard = middle_c(host);
    for (std::size_t i = 0; i < heard.size(); ++i) difference.samples[i] -= 10 * heard[i];
    return difference.level_db() < level_db - 100;
  };
  host.uncorrected = 1;
  host.run(1);
  CHECK(host.work() == 1);
  CHECK(host.logged.empty());
  host.send_path(solved_example("guitar"));
  CHECK(plays_as(false));
  host.uncorrected = 0;
  CHECK(plays_as(true));
  host.uncorrected = 1;
  CHECK_FALSE(plays_as(true));
}

TEST_CASE("A hit on the plug-in's pad input sounds a drum within 10 ms") {
  Host host;
  host.send_path(solved_example("tom"));
  host.run(1);
  host.work();
  CHECK(highest(host.run(2)) == 0);
  for (std::size_t i = 0; i < host.pad.size(); ++i)
    host.pad[i] = 0.4F * std::sin(0.0245F * static_cast<float>(i));
  const std::vector<float> heard = host.run(6);
  const float loud = 0.01F * highest(heard);
  REQUIRE(loud > 1e-4);
  CHECK(std::ranges::find_if(heard, [loud](float sample) { return std::abs(sample) > loud; }) -
            heard.begin() <
        480);
}

TEST_CASE("The plug-in's database is saved with the host's state") {
  const Scratch scratch;
  Host first;
  first.send_path(grand_database());
  first.run(1);
  first.work();
  first.save(scratch.path("session"));
  const std::vector<float> expected = middle_c(first);
  for (const bool with_worker : {false, true}) {
    Host second;
    second.restore(scratch.path("session"), with_worker);
    CHECK(second.work() == (with_worker ? 1 : 0));
    CHECK((middle_c(second) == expected));
  }
}

}  // namespace
}  // namespace chladni::test
