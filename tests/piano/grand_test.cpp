// The example grand, measured on what its listener hears.
#include <catch2/catch.hpp>
#include <numbers>
#include <numeric>

#include "chladni/load.hpp"
#include "chladni/response.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/files.hpp"
#include "tests/support/sound.hpp"

namespace chladni::test {
namespace {

using Type = Event::Type;

struct Grand {
  ModalDatabase database = load_database(grand_database());
  Player player{database};

  [[nodiscard]] PianoKey key(int number) const {
    return database.piano.value_or(Piano{}).keys.at(number - kLowestPianoKey);
  }
  Sound hear(double seconds, const std::vector<Event>& events) { return play(player, seconds, events); }
  Sound note(int number, double seconds, double velocity = 0.6) {
    return hear(seconds, {down(0, number, velocity)});
  }
};

double median(std::vector<double> values) {
  if (std::isnan(largest_magnitude(values))) return NAN;
  std::ranges::sort(values);
  return values[values.size() / 2];
}

// The share of the power that lies in the differences between samples: it rises with brightness.
double brightness_db(Sound sound) {
  const double level = sound.level_db();
  std::adjacent_difference(sound.samples.begin(), sound.samples.end(), sound.samples.begin());
  return sound.level_db() - level;
}

TEST_CASE("The median and the brightness keep a NaN") {
  CHECK(median({3, 1, 2}) == 2);
  for (std::size_t place = 0; place < 5; ++place) {
    Sound sound{48000, {5, 1, 4, 2, 3}};
    sound.samples[place] = NAN;
    CHECK(std::isnan(median({sound.samples.begin(), sound.samples.end()})));
    CHECK(std::isnan(brightness_db(sound)));
  }
}

TEST_CASE_METHOD(Grand, "Every key is in tune, and about as loud as the rest") {
  std::vector<double> levels;
  for (int number = kLowestPianoKey; number <= kHighestPianoKey; ++number) {
    const double pitch_hz = key(number).pitch_hz;
    const Sound sound = note(number, std::clamp(1000 / pitch_hz, 0.25, 1.0));
    INFO("key " << number);
    check_error("pitch", cents(sound.peak_hz(pitch_hz, 30), pitch_hz), 2, "cents");
    levels.push_back(sound.part(0, 0.2).level_db());
    CHECK(levels.back() == Approx(80).margin(20));
  }
  for (std::size_t first = 0; first + 11 <= levels.size(); first += 11) {
    check_error("median level", median({&levels[first], &levels[first] + 11}) - median(levels), 6, "dB");
  }
}

TEST_CASE_METHOD(Grand, "Partials are stretched by the string's inharmonicity") {
  CHECK(inharmonicity(key(36)) == Approx(1e-4).epsilon(0.3));
  for (const int number : {24, 36, 48, 60, 72}) {
    const Sound sound = note(number, 2, 0.5);
    const double stiffness = inharmonicity(key(number));
    const double flexible_hz = key(number).pitch_hz / std::sqrt(1 + stiffness);
    // Least squares of (f / n)^2 against n^2.
    std::array<double, 5> sums{};
    for (int n = 2; n <= std::min(40.0, 7000 / flexible_hz); ++n) {
      const double y = std::pow(sound.peak_hz(n * flexible_hz * std::sqrt(1 + stiffness * n * n), 8) / n, 2);
      const double x = n * n;
      sums = {sums[0] + 1, sums[1] + x, sums[2] + y, sums[3] + x * x, sums[4] + x * y};
    }
    const double slope = (sums[0] * sums[4] - sums[1] * sums[2]) / (sums[0] * sums[3] - sums[1] * sums[1]);
    INFO("key " << number);
    check_relative("inharmonicity", slope / ((sums[2] - slope * sums[1]) / sums[0]), stiffness, 0.03);
  }
}

TEST_CASE_METHOD(Grand, "Mid-range notes decay as Bensa's piano, in two stages") {
  std::vector<double> slowing;
  for (int number = 55; number <= 76; number += 3) {
    const PianoKey own = key(number);
    const Sound sound = note(number, 5);
    std::vector<double> ratios;
    for (int n = 1; n <= 5; ++n) {
      const double published =
          4.4e-3 * own.pitch_hz - 0.04 +
          (1e-6 * own.pitch_hz + 1e-5) * std::pow(n * std::numbers::pi / own.length_m, 2);
      ratios.push_back(
          sound.decay_per_s(n * own.pitch_hz * std::sqrt(1 + inharmonicity(own) * (n * n - 1)), 0.1) /
          published);
    }
    INFO("key " << number);
    check_error("decay rate", std::exp2(std::abs(std::log2(median(ratios)))), 2, "times");
    slowing.push_back(sound.part(0.1, 0.9).decay_per_s(own.pitch_hz, 0.1) /
                      sound.part(2, 5).decay_per_s(own.pitch_hz, 0.1));
  }
  CHECK(median(slowing) > 2);
}

TEST_CASE_METHOD(Grand, "The bridge's mean impedance is a piano's") {
  for (const int number : {30, 48, 60, 72, 84, 96}) {
    const std::size_t port = database.find_key_port(number).value_or(0);
    double conductance = 0;
    for (int hz = 100; hz < 2600; hz += 5) conductance += mobility(database, port, port, hz).real() / 500;
    CHECK((1 / conductance > 1000 && 1 / conductance < 10000));
  }
}

TEST_CASE_METHOD(Grand, "Forte is brighter than piano, and the soft pedal is duller and quieter") {
  for (const int number : {36, 60, 72})
    CHECK(brightness_db(note(number, 0.3, 0.9)) > brightness_db(note(number, 0.3, 0.25)) + 1);
  const Sound soft = hear(0.3, {at(0, Type::kSoft, 0, 1), down(0, 60)});
  CHECK(soft.level_db() < note(60, 0.3).level_db() - 1);
  CHECK(brightness_db(soft) < brightness_db(note(60, 0.3)));
}

TEST_CASE_METHOD(Grand, "A silently held key rings after its lower octave is played short") {
  const auto ringing_db = [this](const Event& first) {
    return decibels(
        hear(1.5, {first, down(0.01, 48, 0.8), up(0.3, 48)}).part(1, 1.5).spectrum(key(60).pitch_hz));
  };
  CHECK(ringing_db(down(0, 60, 0)) > ringing_db(up(0, 60)) + 30);
}

TEST_CASE_METHOD(Grand, "Dampers follow the keys and the pedals") {
  const auto left_db = [this](const std::vector<Event>& events) {
    return hear(0.8, events).part(0.6, 0.8).level_db();
  };
  const double held = left_db({down(0, 55)});
  const double released = left_db({down(0, 55), up(0.2, 55)});
  CHECK(released < held - 25);
  const Event pedal = at(0, Type::kSustain, 0, 1);
  CHECK(left_db({pedal, down(0, 55), up(0.2, 55)}) == Approx(left_db({pedal, down(0, 55)})).margin(0.01));
  const double half = left_db({at(0, Type::kSustain, 0, 0.48), down(0, 55), up(0.2, 55)});
  CHECK((half < held - 3 && half > released + 6));
  CHECK(left_db({down(0, 55), at(0.1, Type::kSostenuto, 0, 1), up(0.2, 55)}) == Approx(held).margin(0.01));
  CHECK(left_db({at(0, Type::kSostenuto, 0, 1), down(0, 55), up(0.2, 55)}) == Approx(released).margin(0.01));
  CHECK(left_db({down(0, 96), up(0.2, 96)}) == Approx(left_db({down(0, 96)})).margin(0.01));
  CHECK(left_db({down(0, 55), up(0.55, 55, 0.05)}) > left_db({down(0, 55), up(0.55, 55, 1)}) + 3);
}

TEST_CASE_METHOD(Grand, "A second blow meets the string as it is ringing") {
  // Half a period's difference in its timing changes how much it adds.
  std::vector<double> levels;
  for (const double periods : {26.0, 26.25, 26.5, 26.75}) {
    levels.push_back(decibels(hear(0.4, {down(0, 60), down(periods / key(60).pitch_hz, 60)})
                                  .part(0.15, 0.4)
                                  .spectrum(key(60).pitch_hz)));
  }
  REQUIRE(std::isfinite(largest_magnitude(levels)));
  CHECK(std::ranges::max(levels) > std::ranges::min(levels) + 3);
}

TEST_CASE_METHOD(Grand, "The board's boom dies well before the note") {
  const Sound sound = note(72, 1);
  const double boom = sound.part(0.02, 0.32).decay_per_s(database.elastic.frequency_hz[0], 0.1);
  CHECK(boom > 2 * sound.decay_per_s(key(72).pitch_hz, 0.1));
}

TEST_CASE_METHOD(Grand, "The statistical modes carry the notes above the computed band") {
  PlayerSettings settings;
  settings.statistical_modes = false;
  Player truncated(database, settings);
  const double pitch_hz = key(107).pitch_hz;
  REQUIRE(pitch_hz > 1.2 * database.elastic.frequency_hz.back());
  const Sound without = play(truncated, 0.2, std::array{down(0, 107)});
  CHECK(note(107, 0.2).decay_per_s(pitch_hz, 0.04) > without.decay_per_s(pitch_hz, 0.04) + 2);
}

}  // namespace
}  // namespace chladni::test
