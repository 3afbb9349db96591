// A striker on a whole body, which the runtime knows only by its ports and kernels.
#include <malloc.h>

#include <catch2/catch.hpp>
#include <numbers>
#include <numeric>
#include <random>

#include "chladni/response.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/files.hpp"
#include "tests/support/real_time.hpp"

namespace chladni::test {
namespace {

constexpr Stroke kBall{.mass_kg = 0.02, .stiffness = 3e9, .speed_m_s = 1, .port = 1};

// Random shapes and kernels. The first listener is a force gauge: it hears the direct sound alone, at 1 Pa/N.
ModalDatabase gauged_body(std::size_t elastic, std::size_t rigid, std::size_t diffuse, double direct) {
  std::mt19937 generator(5);
  std::uniform_real_distribution<float> random(-1, 1);
  ModalDatabase database;
  database.ports = {{"a"}, {"b"}};
  database.listeners = {{"gauge", {}, 1.03e-3}, {"ear", {}, 4.51e-3}};
  const std::size_t taps = database.kernel_taps = 40;
  const auto fill = [&](ModeSet& modes, std::size_t count, double top_hz) {
    for (std::size_t mode = 1; mode <= count; ++mode) {
      modes.frequency_hz.push_back(top_hz *
                                   (0.05 + 0.95 * static_cast<double>(mode) / static_cast<double>(count)));
      modes.loss_factor.push_back(top_hz > 0 ? 0.03 : 0);
      modes.label.emplace_back();
      for (int port = 0; port < 2; ++port) modes.port_shape.push_back(random(generator));
      for (std::size_t tap = 0; tap < 2 * taps; ++tap)
        modes.kernel.push_back(tap < taps ? 0 : 0.1F * random(generator));
    }
  };
  fill(database.elastic, elastic, 6000);
  fill(database.rigid, rigid, 0);
  fill(database.diffuse, diffuse, 5000);
  for (std::size_t i = 0; i < 4 * taps; ++i)
    database.direct.push_back(i / taps % 2 == 1 ? static_cast<float>(direct) * random(generator)
                              : i % taps == 0   ? 1.0F
                                                : 0.0F);
  database.percussion = {"mallet", {{.body = kWholeBody}}, {kBall}, {}};
  return database;
}

// The gauge and the ear, after one blow at full velocity.
std::array<Sound, 2> strike_once(Player& player, double rate_hz = 48000) {
  std::array<Sound, 2> sounds;
  sounds.fill({rate_hz, std::vector<float>(std::lround(rate_hz))});
  player.process(std::array{sounds[0].samples.data(), sounds[1].samples.data()}, sounds[0].samples.size(),
                 std::array{down(0, 60, 1)});
  return sounds;
}

// The largest distance of `found` from `expected` up to a frequency, over the root mean square of `expected`.
template <typename Found, typename Expected>
double spectrum_error_percent(double top_hz, Found found, Expected expected) {
  std::vector<double> errors;
  double square = 0;
  for (int i = 1; i <= 60; ++i) {
    errors.push_back(std::abs(found(top_hz * i / 60) - expected(top_hz * i / 60)));
    square += std::norm(expected(top_hz * i / 60)) / 60;
  }
  return 100 * largest_magnitude(errors) / std::sqrt(square);
}

TEST_CASE("A mallet's sound is its contact force through the body's response") {
  const bool measured = GENERATE(false, true);
  const double rate_hz = GENERATE(44100, 96000);
  const ModalDatabase database = measured ? gauged_body(30, 0, 10, 0.3) : gauged_body(100, 3, 0, 0);
  Player player(database, {rate_hz});
  const std::array<Sound, 2> sounds = strike_once(player, rate_hz);
  const auto found = [&](double hz) { return sounds[1].spectrum(hz, false); };
  const auto expected = [&](double hz) {
    const std::complex<double> force = sounds[0].spectrum(hz, false) / pressure_response(database, 1, 0, hz);
    return force * pressure_response(database, 1, 1, hz);
  };
  check_error(measured ? "with a direct part and diffuse modes" : "with rigid modes",
              spectrum_error_percent(7000, found, expected), 0.1, "%");
}

TEST_CASE("A measured force sounds through a whole body, on time and against the port's direction") {
  ModalDatabase database = gauged_body(30, 2, 10, 0.3);
  const Sound force{48000, {0, 3, 10, 14, 9, 2, 1}};
  database.percussion->force_n = force.samples;
  // Beside a driven point the timing is shared with the player's own bank.
  Player player(database, {48000, GENERATE(std::vector<std::string>{}, std::vector<std::string>{"a"})});
  const Sound sound = strike_once(player)[1];
  const auto found = [&](double hz) {
    return sound.spectrum(hz, false) *
           std::polar(1.0, -2 * std::numbers::pi * hz * static_cast<double>(player.frames_early()) / 48000);
  };
  const auto expected = [&](double hz) {
    return -force.spectrum(hz, false) * pressure_response(database, 1, 1, hz);
  };
  check_error("pressure", spectrum_error_percent(7000, found, expected), 0.1, "%");
  CHECK(player.latency_frames() == 32);
}

TEST_CASE("A mallet stays on a free mass for Hertz's time, and leaves as a collision does") {
  enum Mode { kRigid, kSlow, kDiffuse };
  const Mode kind = GENERATE(kRigid, kSlow, kDiffuse);
  const double scale = GENERATE(1, 1.5);
  // Over a few milliseconds, a mode of 1 Hz is a free mass too. A diffuse one is not there for the striker.
  ModalDatabase database = gauged_body(kind == kSlow, kind == kRigid, kind == kDiffuse, 0);
  ModeSet& modes = kind == kRigid ? database.rigid : kind == kSlow ? database.elastic : database.diffuse;
  modes.frequency_hz[0] = kind == kRigid ? 0 : 1;
  modes.port_shape[1] = 5;
  database.percussion->voices[0].scale = scale;
  const double stiffness = database.percussion->strokes[0].stiffness = 2e5;
  Player player(database);
  const std::vector<float> gauge = strike_once(player)[0].samples;

  const double mass_kg = 1 / (1 / kBall.mass_kg + (kind == kDiffuse ? 0 : 25 / std::pow(scale, 3)));
  const double deepest_m = std::pow(1.25 * mass_kg / stiffness, 0.4);
  const double peak = largest_magnitude(gauge);
  const long touching = std::ranges::count_if(gauge, [peak](float heard) { return -heard > 1e-4 * peak; });
  CAPTURE(kind, scale);
  check_error("contact time", 100 * (static_cast<double>(touching) / 48000 / (2.9433 * deepest_m) - 1), 1,
              "%");
  // The pressure of any force falls as 1 / scale.
  const double impulse_ns = -scale * std::accumulate(gauge.begin(), gauge.end(), 0.0) / 48000;
  check_error("impulse", 100 * (impulse_ns / (2 * mass_kg) - 1), 0.1, "%");
}

TEST_CASE("A scaled copy sounds as a body with all its lengths scaled") {
  const double scale = GENERATE(0.4, 2.0);
  ModalDatabase database = gauged_body(20, 1, 0, 0.1);
  const Sound force{48000, {0, 3, 10, 14, 9, 2, 1}};
  database.percussion->force_n = force.samples;
  ModalDatabase scaled = database;
  scaled.kernel_rate_hz /= scale;
  for (ModeSet* modes : {&scaled.elastic, &scaled.rigid}) {
    for (double& hz : modes->frequency_hz) hz /= scale;
    for (float& shape : modes->port_shape) shape *= static_cast<float>(std::pow(scale, -1.5));
    // Rayleigh's integral of the shape over the area.
    for (float& tap : modes->kernel) tap *= static_cast<float>(std::pow(scale, 2 - 1.5));
  }
  for (float& tap : scaled.direct) tap /= static_cast<float>(scale);
  database.percussion->voices[0].scale = scale;
  Player player(database);
  const Sound sound = strike_once(player)[1];
  const auto found = [&](double hz) { return std::abs(sound.spectrum(hz, false)); };
  const auto expected = [&](double hz) {
    return std::abs(force.spectrum(hz, false) * pressure_response(scaled, 1, 1, hz));
  };
  check_error("pressure", spectrum_error_percent(7000 / scale, found, expected), 0.1, "%");
}

TEST_CASE("A mallet's pitch goes as one over the scale") {
  ModalDatabase database = lumped_body({440}, 1, 0.002, {});
  database.percussion = {"mallet", {}, {}, {}};
  for (int key = 0; key < 128; ++key) {
    database.percussion->voices.push_back({.body = kWholeBody, .scale = std::exp2((69 - key) / 12.0)});
    database.percussion->strokes.push_back({key, key, key, 0, 0, 0, 0, 0.02, 3e9, 1.5, 0, 1, 0});
  }
  Player player(database, {16000});
  for (const int key : {21, 45, 69, 70, 108}) {
    const double hz = equal_tempered_hz(key);
    const Sound sound = play(player, 2, std::array{down(0, key)}, 16000);
    check_error("pitch", cents(sound.part(0.1, 2).peak_hz(hz, 50), hz), 0.1, " cents");
  }
  CHECK(player.has_key(116));
  CHECK_FALSE(player.has_key(117));  // Its only mode lies above 0.42 of the rate.
}

TEST_CASE("A keyboard of mallets on a thousand modes keeps the library's promises", "[long]") {
  ModalDatabase database = gauged_body(1000, 3, 0, 0.1);
  database.percussion = {"mallet", {}, {}, {}};
  for (int key = 0; key < 128; ++key) {
    database.percussion->voices.push_back({.body = kWholeBody, .scale = std::exp2((64 - key) / 24.0)});
    database.percussion->strokes.push_back({key, key, key, 0, 0, 0, 0, 0.02, 3e9, 1.5, 0, 1, key % 2});
  }
  const auto megabytes = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd) / 1e6; };
  const double before_mb = megabytes();
  Player player(database);
  CHECK(megabytes() - before_mb == Approx(20).margin(19));
  const std::vector<Event> events = random_playing(12001, 150);
  std::vector<float> samples(12001);
  const long before = forbidden_calls();
  player.process(std::array{samples.data()}, samples.size(), events);
  const long calls = forbidden_calls() - before;
  CHECK(calls == 0);
  CHECK(player.energy_j() > 0);
  player.process({}, std::size_t{4} * 48000);
  CHECK(player.energy_j() == 0);
  player.reset();
  CHECK((play_in_blocks(player, 12001, 37, events).samples == samples));
  CHECK(largest_magnitude(samples) > 1);
}

TEST_CASE("An impossible mallet or port is refused") {
  const auto refusal = [](void (*spoil)(ModalDatabase&)) {
    ModalDatabase database = gauged_body(3, 0, 0, 0);
    spoil(database);
    return complaint([&] { validate(database); });
  };
  using Catch::Contains;
  CHECK(refusal([](ModalDatabase& body) {
          body.ports[0] = {"a", {}, kNoKey, {0.6, 0, -0.8}, 0.01};
        }) == "accepted");
  CHECK_THAT(refusal([](ModalDatabase& body) {
               body.ports[1].direction = {0, 0.5, 0};
             }),
             Contains("\"b\" has an impossible direction"));
  CHECK_THAT(refusal([](ModalDatabase& body) {
               body.ports[1].direction = {0, NAN, 0};
             }),
             Contains("direction"));
  ModalDatabase far = gauged_body(3, 0, 0, 0);
  far.listeners.back().delay_s = 999;
  CHECK_THAT(complaint([&] { Player{far}; }), Contains("too far apart"));
  CHECK_THAT(refusal([](ModalDatabase& body) { body.ports[1].radius_m = -1; }), Contains("radius"));
  CHECK_THAT(refusal([](ModalDatabase& body) { body.percussion->strokes[0].port = 2; }),
             Contains("port that the body lacks"));
  CHECK_THAT(refusal([](ModalDatabase& body) { body.percussion->strokes[0].port = -1; }),
             Contains("port that the body lacks"));
  CHECK_THAT(refusal([](ModalDatabase& body) { body.percussion->voices[0].body = -2; }),
             Contains("impossible body"));
  CHECK_THAT(
      refusal([](ModalDatabase& body) { body.percussion->voices[0] = {kWholeBody, 1, 1, 0, 1, 0, 1, 0, 1}; }),
      Contains("can swing"));
  CHECK_THAT(refusal([](ModalDatabase& body) {
               body = lumped_body({}, 1, 0, {});
               body.kernel_taps = 2000;
               body.percussion = {"mallet", {{.body = kWholeBody, .scale = 50}}, {}, {}};
             }),
             Contains("over a second"));
}

}  // namespace
}  // namespace chladni::test
