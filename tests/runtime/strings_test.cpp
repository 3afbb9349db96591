// Strings and hammers on bodies simple enough to have closed forms.
#include <catch2/catch.hpp>
#include <numbers>

#include "chladni/response.hpp"
#include "dsp/body_modes.hpp"
#include "strings/string_panel.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/sound.hpp"

namespace chladni::test {
namespace {

using std::numbers::pi;

PianoKey lossless(int number, int strings) {
  PianoKey key = grand_key(number);
  key.strings = strings;
  key.damped = 0;
  key.decay_per_s = key.decay_viscous_m2_s = 0;
  return key;
}

PlayerSettings plain_strings() {
  PlayerSettings settings;
  settings.statistical_modes = settings.both_polarisations = settings.longitudinal_modes = false;
  return settings;
}

double partial_hz(const PianoKey& key, int n) {
  return n * key.pitch_hz * std::sqrt((1 + inharmonicity(key) * n * n) / (1 + inharmonicity(key)));
}

struct Blow {
  double contact_s = 0;
  double energy_share = 0;  // What the strings took, of the hammer's energy.
};

Blow strike_on_rigid_bridge(const PianoKey& key, double speed_m_s, double rate_hz) {
  const std::vector<Course> courses{make_course(key, 1, {rate_hz})};
  StringPanel panel(courses, rate_hz, false);
  panel.strike(0, 0, speed_m_s, 0);
  Blow blow;
  TileBlock force{};
  for (int n = 0; n < 0.03 * rate_hz; n += kBlock) {
    panel.blocked_force();
    for (std::size_t i = 0; i < kBlock; ++i) {
      const float force_n = panel.hammer_force()[i][0];
      if (force_n != 0) blow.contact_s = force_n > 0 ? static_cast<double>(n + i + 1) / rate_hz : NAN;
    }
    panel.step({}, force);
  }
  blow.energy_share = panel.energy_j(0, 0, 0) / (key.hammer_mass_kg * speed_m_s * speed_m_s / 2);
  return blow;
}

TEST_CASE("A string on a stiff board decays at 2 f0 Z0 Re(Y)", "[long]") {
  for (const int number : {33, 57, 81}) {
    const PianoKey key = lossless(number, 1);
    const ModalDatabase database = lumped_body({150, 700, 2500}, 12, 1, {"", {key}});
    Player player(database, plain_strings());
    const Sound sound = play(player, 4, std::array{down(0, number)}).part(0.2, 4);
    for (const int n : {1, 2, 3}) {
      const double impedance = std::sqrt(tension_n(key) * key.linear_density_kg_m);
      const double expected =
          2 * key.pitch_hz * impedance * mobility(database, 0, 0, partial_hz(key, n)).real();
      INFO("key " << number << ", partial " << n);
      check_relative("decay rate", sound.decay_per_s(partial_hz(key, n), 0.2), expected, 0.05);
    }
  }
}

TEST_CASE("A struck string sets an unstruck one going", "[long]") {
  // Two like strings on a resistive bridge: the half of the motion in which they swing against each other
  // never decays, and holds half of the energy, equally in both.
  PianoKey second = lossless(57, 1);
  second.key = 58;
  Player pair(lumped_body({220}, 0.5, 1, {"", {lossless(57, 1), second}}), plain_strings());
  play(pair, 0.01, std::array{down(0, 57, 0.2)});
  const double given_j = pair.energy_j();
  play(pair, 30, std::array{down(0, 57, 0.2)});
  CHECK(pair.energy_j() / given_j == Approx(0.5).epsilon(0.05));

  // With the struck one damped, the other is still heard.
  PianoKey damped = grand_key(57);
  damped.strings = 1;
  const std::array<Event, 2> short_note{down(0, 57), up(0.3, 57)};
  Player with(lumped_body({220}, 2, 1, {"", {damped, second}}), plain_strings());
  Player without(lumped_body({220}, 2, 1, {"", {damped}}), plain_strings());
  CHECK(play(with, 1.5, short_note).part(1, 1.5).level_db() >
        play(without, 1.5, short_note).part(1, 1.5).level_db() + 60);
}

TEST_CASE("Without losses the energy stays bounded for a minute", "[long]") {
  Piano piano;
  std::vector<Event> events;
  for (int key = 21; key <= 108; key += 6) {
    piano.keys.push_back(lossless(key, grand_key(key).strings));
    events.push_back(down(0, key, 1));
  }
  std::vector<double> frequencies;
  for (int i = 1; i <= 60; ++i) frequencies.push_back(47.3 * i);
  for (const bool longitudinal : {false, true}) {
    PlayerSettings settings;
    settings.longitudinal_modes = longitudinal;
    Player player(lumped_body(frequencies, 10, 0, piano), settings);
    play(player, 0.1, events);
    const double given_j = player.energy_j();
    const double tolerance = longitudinal ? 0.1 : 0.001;
    std::vector<double> drifts;
    for (int second = 0; second < 60; ++second) {
      player.process({}, 48000);
      // The longitudinal modes are outside the balance, and have a loss of their own.
      REQUIRE(player.energy_j() == Approx(given_j).epsilon(tolerance));
      drifts.push_back(relative_error(player.energy_j(), given_j));
    }
    check_error(longitudinal ? "energy with longitudinal modes" : "energy", 100 * largest_magnitude(drifts),
                100 * tolerance, "%");
  }
}

TEST_CASE("A hammer never gives more energy than it has, on any key at any speed and rate") {
  for (const std::string& scale : built_in_scales()) {
    for (PianoKey key : built_in_piano(scale).keys) {
      key.decay_per_s = key.decay_viscous_m2_s = 0;
      for (const double rate_hz : {44100, 48000, 96000, 192000}) {
        for (const double speed_m_s : {0.05, 0.5, 2.0, 8.0}) {
          const double share = strike_on_rigid_bridge(key, speed_m_s, rate_hz).energy_share;
          INFO(scale << " key " << key.key << " at " << speed_m_s << " m/s, " << rate_hz << " Hz");
          REQUIRE((share > 0 && share <= 1));
        }
      }
    }
  }
}

TEST_CASE("A hammer on a wall stays for Hertz's time, and hysteresis slows its rebound") {
  const auto bounce = [](double relaxation_s) {
    Hammer hammer(0.01, {1e9, 2.5, relaxation_s}, 2, 192000);
    std::pair<double, double> time_and_impulse;
    while (hammer.is_flying()) {
      const double force = hammer.step(0, 0);
      time_and_impulse.first += force > 0 ? 1.0 / 192000 : 0;
      time_and_impulse.second += force / 192000;
    }
    return time_and_impulse;
  };
  const double deepest_m = std::pow(3.5 * 0.01 * 4 / 2e9, 1 / 3.5);
  check_relative("contact time", bounce(0).first, deepest_m * std::beta(1 / 3.5, 0.5) / 3.5, 0.01);
  CHECK(bounce(0).second == Approx(2 * 0.01 * 2).epsilon(1e-4));
  CHECK(bounce(5e-5).second < 0.95 * 2 * 0.01 * 2);
}

TEST_CASE("A hammer of any hardness leaves a wall as fast as it came, however few samples it stays") {
  for (const double exponent : {1.0, 1.5, 3.0, 6.0}) {
    for (double stiffness = 1e6; stiffness <= 1e24; stiffness *= 1000) {
      Hammer hammer(0.01, {stiffness, exponent, 0}, 30, 8000);
      while (hammer.is_flying()) hammer.step(0, 0);
      CAPTURE(exponent, stiffness);
      CHECK(hammer.speed_m_s() == Approx(-30).epsilon(1e-4));
    }
  }
}

TEST_CASE("The contact solver meets the closed forms of a spring and of a quadratic law") {
  const auto law = [](std::size_t contact, double overlap) {
    const double pressed = std::max(0.0, overlap);
    return contact == 0 ? Reaction<double>{5 * pressed, overlap > 0 ? 5.0 : 0}
                        : Reaction<double>{pressed * pressed, 2 * pressed};
  };
  const auto forces = solve_contacts<double, 3>({2, 10, -1}, {3, 2, 1}, 100, law);
  CHECK(forces[0] == Approx(2 / (3 + 0.2)).epsilon(1e-9));
  CHECK(forces[1] == Approx(4).epsilon(1e-9));  // (10 - 2 f)^2 = f
  CHECK(forces[2] == 0);
}

TEST_CASE("Contact times are those that Askenfelt and Jansson measured") {
  const std::vector<std::array<double, 3>> measured{{36, 2, 3.0}, {48, 2, 2.8}, {60, 2, 2.1},   {72, 2, 1.4},
                                                    {84, 2, 1.1}, {96, 2, 0.6}, {60, 0.6, 3.0}, {60, 5, 2.0}};
  for (const auto& [key, speed_m_s, milliseconds] : measured) {
    const Blow blow = strike_on_rigid_bridge(grand_key(static_cast<int>(key)), speed_m_s, 48000);
    check_relative("contact time", 1000 * blow.contact_s, milliseconds, 0.35);
  }
}

TEST_CASE("A bridge that yields like a spring would flatten a string, and tuning makes up for it") {
  const PianoKey key = lossless(57, 1);
  const double stiffness = 0.01 * std::pow(2 * pi * 600, 2);
  REQUIRE(cents(1, 1 + tension_n(key) / key.length_m / stiffness) < -9);
  Player player(lumped_body({600}, 0.01, 0.01, {"", {key}}), plain_strings());
  CHECK(cents(play(player, 2, std::array{down(0, 57)}).peak_hz(220, 30), 220) == Approx(0).margin(0.3));
}

TEST_CASE("Phantom partials lie at sums of partials and grow with the square of the motion", "[long]") {
  const PianoKey key = lossless(28, 1);
  PlayerSettings settings = plain_strings();
  Player linear(lumped_body({5}, 1000, 0.5, {"", {key}}), settings);
  settings.longitudinal_modes = true;
  Player player(lumped_body({5}, 1000, 0.5, {"", {key}}), settings);
  const double phantom_hz = partial_hz(key, 10) + partial_hz(key, 11);
  const Sound soft = play(player, 4, std::array{down(0, 28, 0.4)});
  const Sound loud = play(player, 4, std::array{down(0, 28, 0.9)});
  const auto growth_db = [&](double frequency_hz) {
    return decibels(loud.spectrum(frequency_hz) / soft.spectrum(frequency_hz));
  };
  CHECK(growth_db(phantom_hz) ==
        Approx(growth_db(partial_hz(key, 10)) + growth_db(partial_hz(key, 11))).margin(1));
  CHECK(decibels(loud.spectrum(phantom_hz) /
                 play(linear, 4, std::array{down(0, 28, 0.9)}).spectrum(phantom_hz)) > 20);
}

TEST_CASE("An aliquot string takes up its partial and no other") {
  PianoKey key = lossless(69, 1);
  Player plain(lumped_body({600}, 1, 1, {"", {key}}), plain_strings());
  key.aliquot = 2;
  Player with(lumped_body({600}, 1, 1, {"", {key}}), plain_strings());
  const Sound before = play(plain, 1, std::array{down(0, 69)});
  const Sound after = play(with, 1, std::array{down(0, 69)});
  CHECK(after.decay_per_s(440, 0.1) == Approx(before.decay_per_s(440, 0.1)).epsilon(0.03));
  // A string of half the length on the same bridge drains the shared motion twice as fast again.
  CHECK(after.part(0, 0.3).decay_per_s(partial_hz(key, 2), 0.05) ==
        Approx(3 * before.decay_per_s(partial_hz(key, 2), 0.1)).epsilon(0.15));
}

TEST_CASE("The statistical modes continue the mean mobility n / 4M", "[long]") {
  std::vector<double> frequencies;
  for (int i = 1; i <= 300; ++i) frequencies.push_back(10.0 * i);
  ModalDatabase database = lumped_body(frequencies, 10, 0.02, {});
  database.elastic = continue_modes(database, 20000);
  double mean = 0;
  for (int i = 0; i < 1000; ++i)
    mean += mobility(database, 0, 0, 3500 * std::pow(5, i / 1000.0)).real() / 1000;
  // The mean of 160 squares of normal numbers has a standard deviation of 11%.
  CHECK(mean == Approx(0.1 / 40).epsilon(0.25));
  CHECK(database.elastic.label.front() == "statistical");
}

}  // namespace
}  // namespace chladni::test
