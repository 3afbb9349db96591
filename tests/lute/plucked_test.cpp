#include <numeric>

#include "tests/lute/playing.hpp"
#include "tests/support/real_time.hpp"

namespace chladni::test {
namespace {

double partial_db(const Sound& sound, const LuteString& string, int number) {
  const double hz = number * string.pitch_hz *
                    std::sqrt((1 + string.inharmonicity * number * number) / (1 + string.inharmonicity));
  return decibels(sound.spectrum(sound.peak_hz(hz, 10)));
}

// The level of what changes fastest, which is where a click shows.
double sharpest_db(Sound sound) {
  for (int order = 0; order < 3; ++order)
    std::adjacent_difference(sound.samples.begin(), sound.samples.end(), sound.samples.begin());
  return decibels(largest_magnitude(std::span(sound.samples).subspan(3)));
}

// By what share the energy ever rises above its least so far.
double largest_rise(const std::vector<double>& energies_j) {
  double least_j = energies_j.front();
  double rise = 0;
  for (const double energy_j : energies_j) {
    rise = larger(rise, energy_j / least_j - 1);
    least_j = std::min(least_j, energy_j);
  }
  return rise;
}

TEST_CASE("The measures of a click and of a gain in energy keep a NaN") {
  CHECK(largest_rise({4, 2, 3, 1}) == 0.5);
  for (std::size_t place = 0; place < 8; ++place) {
    Sound sound{48000, std::vector<float>(8, 1)};
    sound.samples[place] = NAN;
    CHECK(std::isnan(sharpest_db(sound)));
    CHECK(std::isnan(largest_rise({sound.samples.begin(), sound.samples.end()})));
  }
}

TEST_CASE("Every stopped note is in tune") {
  const std::string name = GENERATE("guitar", "bass", "violin");
  ModalDatabase database = example(name);
  // A free string in unison would split the note in two.
  database.lute->by_channel = database.lute->muted = 1;
  Player player(database);
  for (std::size_t string = 0; string < database.lute->strings.size(); ++string) {
    for (int stop = 0; stop <= database.lute->frets; ++stop) {
      const int key = database.lute->strings[string].key + stop;
      const double hz = equal_tempered_hz(key);
      const Sound sound = play(player, 0.8, std::array{down(0, on_string(string, key))})
                              .part(name == "violin" ? 0.4 : 0.05, 0.8);
      const double miss = cents(sound.peak_hz(hz, 30), hz);
      CAPTURE(name, string, stop);
      check_error(name, miss, 5, " cents");
    }
  }
}

// The figure is the amplitude that is left, since a level in dB has no zero to be an error from.
void check_vanishes(double depth_db) {
  CHECK(depth_db < -25);
  check_error("amplitude left", 100 * std::pow(10, depth_db / 20), 100 * std::pow(10, -25.0 / 20), "%");
}

TEST_CASE("Plucking or picking up at a node removes that partial") {
  const int number = GENERATE(3, 4, 5, 7);
  const auto depth_db = [number](const ModalDatabase& database) {
    const LuteString& string = database.lute->strings.back();
    Player player(database);
    const Sound sound = play(player, 0.6, std::array{down(0, string.key, 0.3)}).part(0.1, 0.6);
    const double own_db = partial_db(sound, string, number);
    return larger(own_db - partial_db(sound, string, number - 1),
                  own_db - partial_db(sound, string, number + 1));
  };
  for (const char* name : {"guitar", "bass"}) {
    ModalDatabase database = example(name);
    database.lute->position = 1.0 / number;
    database.lute->muted = 1;
    if (!database.lute->pickups.empty()) database.lute->pickups.front().position_m = 0.03;
    CAPTURE(name, number);
    check_vanishes(depth_db(database));
  }
  ModalDatabase bass = example("bass");
  bass.lute->position = 0.06;
  bass.lute->pickups.front().position_m = bass.lute->strings.back().length_m / number;
  check_vanishes(depth_db(bass));
}

TEST_CASE("A pickup has its coil's resonance, and distorts when it is near") {
  ModalDatabase bass = example("bass");
  const LuteString string = bass.lute->strings.front();
  const auto level_db = [&](const Pickup& pickup, int number) {
    bass.lute->pickups = {pickup};
    Player player(bass);
    return partial_db(play(player, 0.4, std::array{down(0, string.key)}).part(0.1, 0.4), string, number);
  };
  const double third_m = string.length_m / 3;
  const double resonance_db =
      level_db({third_m, 0, 1, 4 * string.pitch_hz, 5, 1}, 4) - level_db({third_m, 0, 1, 1e5, 1, 1}, 4);
  check_error("level", resonance_db - decibels(5), 0.2, "dB");
  const double half_width = std::numbers::pi * 8 * 0.1 / 2 / string.length_m;
  const double width_db = level_db({third_m, 0.1, 1, 1e5, 1, 1}, 8) - level_db({third_m, 0, 1, 1e5, 1, 1}, 8);
  check_error("level", width_db - decibels(std::sin(half_width) / half_width), 0.2, "dB");
  CHECK(level_db({third_m, 0, 0.004, 1e5, 1, 1}, 3) > level_db({third_m, 0, 1, 1e5, 1, 1}, 3) + 15);
}

TEST_CASE("Free strings take from a bass note, and ring on after it") {
  ModalDatabase bass = example("bass");
  bass.lute->by_channel = 1;
  // A on the E string shares all its partials with the open A.
  const double hz = equal_tempered_hz(33);
  std::array<double, 2> decays{};
  std::array<double, 2> afterwards{};
  for (const int muted : {0, 1}) {
    bass.lute->muted = muted;
    Player player(bass);
    const Sound sound = play(player, 5, std::array{down(0, on_string(3, 33), 0.4), up(4, on_string(3, 33))});
    decays.at(muted) = sound.part(0.2, 4).decay_per_s(2 * hz, 0.2);
    afterwards.at(muted) = sound.part(4.5, 5).level_db() - sound.part(3.5, 4).level_db();
  }
  CAPTURE(decays, afterwards);
  CHECK(std::abs(decays[0] / decays[1] - 1) > 0.1);
  CHECK(afterwards[0] > -25);
  CHECK(afterwards[1] < -60);
}

TEST_CASE("A slap and a pop hit the frets, a soft pluck does not, and none gains energy") {
  ModalDatabase bass = example("bass");
  for (LuteString& string : bass.lute->strings) string.decay_per_s = string.decay_viscous_m2_s = 0;
  bass.lute->position = 0.24;
  const int key = GENERATE(28, 31, 36, 45, 55);
  for (const int technique : {kFinger, kPick, kSlap, kPop}) {
    bass.lute->technique = technique;
    Player player(bass);
    play(player, 0.02, std::array{down(0, key, technique < kSlap ? 0.3 : 0.8)});
    std::vector<double> energies_j{player.energy_j()};
    for (int step = 0; step < 500; ++step) {
      play_on(player, 0.002);
      energies_j.push_back(player.energy_j());
    }
    long contacts = 0;
    for (std::size_t string = 0; player.string_status(string); ++string)
      contacts += player.string_status(string)->fret_contacts;
    CAPTURE(key, technique, contacts);
    CHECK((contacts > 0) == (technique >= kSlap));
    CHECK(std::ranges::all_of(energies_j, [](double energy_j) { return energy_j > 0; }));
    CHECK(largest_rise(energies_j) < 1e-4);
    check_error("rise in energy", 100 * largest_rise(energies_j), 0.01, "%");
  }
}

TEST_CASE("Slurs, slides and bends reach their pitch on one string") {
  const int fretless = GENERATE(0, 1);
  ModalDatabase guitar = example("guitar");
  guitar.lute->fretless = fretless;
  guitar.lute->muted = 1;
  Player player(guitar);
  const auto sounds = [](const Sound& sound, double from_s, double to_s, double key) {
    const double hz = 440 * std::exp2((key - 69) / 12);
    return cents(sound.part(from_s, to_s).peak_hz(hz, 90), hz);
  };
  for (const int pedal : {65, 68}) {
    const Sound sound =
        play(player, 0.8, std::array{controller(0, pedal, 127), down(0, 52), down(0.2, 55), up(0.21, 52)});
    CHECK(sounds(sound, 0.4, 0.8, 55) == Approx(0).margin(5));
    CHECK(player.string_status(3)->stop == 5);
  }
  // Half a second into a slide of a second over one fret.
  const Sound slow = play(
      player, 0.8, std::array{controller(0, 65, 127), controller(0, 5, 127), down(0, 52), down(0.1, 53)});
  CHECK(sounds(slow, 0.3, 0.5, 52) == Approx(30 * fretless).margin(5));
  const std::array bend{controller(0, 101, 0), controller(0, 100, 0), controller(0, 6, 3), down(0, 52),
                        at(0.1, Event::Type::kBend, 0, 0.75)};
  CHECK(sounds(play(player, 0.6, bend), 0.2, 0.6, 53.5) == Approx(0).margin(5));
  guitar.lute->vibrato_hz = 1;
  Player slowly(guitar);
  const Sound waving = play(slowly, 0.9, std::array{controller(0, 1, 127), down(0, 52)});
  CHECK(sounds(waving, 0.15, 0.35, 52) - sounds(waving, 0.65, 0.85, 52) == Approx(100).margin(8));
}

TEST_CASE("A wheel that steps in time with the string does not pump it up") {
  Player player(example("guitar"));
  std::vector<Event> events{down(0, 45)};
  for (int step = 10; step < 600; ++step) events.push_back(at(step / 220.0, Event::Type::kBend, 0, step % 2));
  const Sound sound = play(player, 2.5, events);
  CHECK(sound.part(2, 2.5).level_db() < sound.part(0.1, 0.6).level_db() - 6);
}

TEST_CASE("Trills return to the held key, a repeat outlasts the late release, and a panic stops the bow") {
  Player violin(example("violin"));
  play(violin, 0.3, std::array{down(0, 57), down(0.1, 59), up(0.2, 59)});
  CHECK(violin.string_status(3)->key == 57);
  play(violin, 0.3, std::array{down(0, 57), down(0.1, 57), up(0.11, 57)});
  CHECK(violin.string_status(3)->key == 57);
  const Sound stopped =
      play(violin, 0.6,
           std::array{down(0, on_string(0, 57)), at(0.1, Event::Type::kSilence, on_string(5, 0), 0),
                      at(0.3, Event::Type::kSilence, on_string(0, 0), 0)});
  CHECK(stopped.part(0.1, 0.11).level_db() > 50);
  CHECK(stopped.part(0.31, 0.6).level_db() < 0);
  play(violin, 0.1, std::array{controller(0, 65, 127), down(0, 57), down(0, 64)});
  CHECK(violin.string_status(3)->key + violin.string_status(2)->key == 57 + 64);
}

TEST_CASE("Letting go makes no click, and stops the note") {
  for (const char* name : {"guitar", "bass", "violin"}) {
    ModalDatabase database = example(name);
    database.lute->muted = 1;
    Player player(database);
    const int key = database.lute->strings[1].key + 3;
    const Sound sound = play(player, 2, std::array{down(0, key, 0.5), up(0.5, key)});
    CAPTURE(name);
    CHECK(sharpest_db(sound.part(0.5, 2)) < sharpest_db(sound.part(0.3, 0.5)) + 1);
    CHECK(sound.part(1.5, 2).level_db() < sound.part(0.3, 0.5).level_db() - 60);
  }
}

TEST_CASE("A chord finds a string for each note, in either order") {
  Player player(example("guitar"));
  using Chord = std::vector<int>;
  for (Chord chord : {Chord{40, 47, 52, 56, 59, 64}, Chord{43, 47, 50, 55, 59, 67},
                      Chord{41, 48, 53, 57, 60, 65}, Chord{42, 45}, Chord{43, 46, 47}}) {
    for (int order = 0; order < 2; ++order, std::ranges::reverse(chord)) {
      std::vector<Event> events;
      for (const int key : chord) events.push_back(down(0, key));
      play(player, 0.01, events);
      std::size_t held = 0;
      for (std::size_t string = 0; string < 6; ++string)
        held += std::ranges::count(chord, player.string_status(string)->key);
      CAPTURE(chord);
      CHECK(held == (chord.size() == 3 ? 2 : chord.size()));  // Only two strings reach so low.
    }
  }
}

TEST_CASE("Wild playing of a lute stays finite, allocates nothing and ignores the block size") {
  const std::string name = GENERATE("guitar", "bass", "violin");
  Player player(example(name));
  std::vector<Event> events = random_playing(96000, 300);
  constexpr std::array kControllers{1, 5, 11, 65, 68, 70, 71, 74, 75};
  for (std::size_t i = 0; i < events.size(); i += 3)
    events[i] = {events[i].frame, i % 4 == 0 ? Event::Type::kBend : Event::Type::kController,
                 kControllers.at(i / 3 % 9), events[i].value};
  std::vector<float> samples(96000);
  const long before = forbidden_calls();
  player.process(std::array{samples.data()}, samples.size(), events);
  player.reset();
  CHECK(forbidden_calls() == before);
  CHECK((play_in_blocks(player, 96000, 37, events).samples == samples));
  CHECK(std::ranges::all_of(samples, [](float sample) { return std::abs(sample) < 200; }));
}

TEST_CASE("A lute plays on after a force that overflows it") {
  for (const char* name : {"guitar", "bass"}) {
    const ModalDatabase database = example(name);
    Player player(database, {48000, {database.ports.front().name}});
    const auto pluck = [&] {
      player.reset();
      player.process({}, 1, std::array{Event{0, Event::Type::kKeyDown, 45, 0.7F}});
      return play_on(player, 0.2).level_db();
    };
    const double clean_db = pluck();
    const std::vector<float> poison(4800, 3e38F);
    player.process({}, poison.size(), std::array{Event{0, Event::Type::kKeyDown, 52, 1}},
                   std::array{poison.data()});
    CHECK(pluck() == Approx(clean_db).margin(0.01));
  }
}

TEST_CASE("Of two instruments in one database the first plays, with a warning") {
  ModalDatabase guitar = example("guitar");
  guitar.piano = default_piano();
  const Player player(guitar);
  CHECK(player.hears_channels());
  CHECK_THAT(player.warnings().at(0), Catch::Contains("only this plays: guitar"));
}

}  // namespace
}  // namespace chladni::test
