// Bells and drums in the runtime, on the databases of the examples.
#include <catch2/catch.hpp>

#include "chladni/load.hpp"
#include "chladni/response.hpp"
#include "model/round_model.hpp"
#include "readers/toml/read_model.hpp"
#include "tests/plugin/host.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/files.hpp"
#include "tests/support/real_time.hpp"

namespace chladni::test {
namespace {

TEST_CASE("Every example is a sound model") {
  for (const char* name : {"carillon", "church-bell", "hand-drum", "kit", "snare", "timpano", "tom"})
    CHECK(!read_model(source_file(std::string("examples/") + name + ".toml"))
               .drawn<RoundModel>()
               .bodies.empty());
}

TEST_CASE("Percussion keeps the library's promises") {
  const std::string name = GENERATE("church-bell", "snare");
  const ModalDatabase database = load_database(solved_example(name));
  Player player(database, {48000, {database.ports.front().name}});
  std::vector<Event> events = random_playing(60001, 900);
  std::erase_if(events, [](const Event& event) { return event.type == Event::Type::kKeyUp; });
  const Sound whole = play_in_blocks(player, 60001, 60001, events);
  REQUIRE(whole.level_db() > 50);
  player.reset();
  CHECK((play_in_blocks(player, 60001, 61, events).samples == whole.samples));

  std::vector<float> buffer(60001);
  const long before = forbidden_calls();
  player.reset();
  player.process(std::array{buffer.data()}, buffer.size(), events);
  const long calls = forbidden_calls() - before;
  CHECK(calls == 0);
}

TEST_CASE("A hard clapper meets the bell several times, and gives it no more than it brought") {
  ModalDatabase database = load_database(solved_example("church-bell"));
  database.percussion->voices.front().swing_rad = 0;
  std::ranges::fill(database.elastic.loss_factor, 0);
  Stroke& stroke = database.percussion->strokes.front();
  stroke.stiffness *= 30;
  Player player(database, {384000});
  player.process({}, 0, std::array{down(0, 60, 1)});
  int contacts = 0;
  bool touching = false;
  double energy_j = 0;
  for (int block = 0; block < 400; ++block) {
    player.process({}, 8);
    REQUIRE(std::isfinite(player.energy_j()));
    const bool pushed = std::abs(player.energy_j() - energy_j) > 1e-5 * energy_j;
    contacts += pushed && !touching ? 1 : 0;
    touching = pushed;
    energy_j = player.energy_j();
  }
  CHECK(contacts >= 2);
  CHECK(energy_j > 0.1 * stroke.mass_kg * stroke.speed_m_s * stroke.speed_m_s / 2);
  CHECK(energy_j < stroke.mass_kg * stroke.speed_m_s * stroke.speed_m_s / 2);
}

TEST_CASE("A drum roll of any violence stays bounded and dies away, at any rate") {
  const double rate_hz = GENERATE(8000, 48000, 96000);
  ModalDatabase database = load_database(solved_example("snare"));
  for (Stroke& stroke : database.percussion->strokes) stroke.speed_m_s = 30;
  const double blow_j = database.percussion->strokes.front().mass_kg * 30 * 30 / 2;
  Player player(database, {rate_hz});
  for (int blow = 0; blow < 200; ++blow) {
    player.process({}, static_cast<std::size_t>(rate_hz * 0.003 * (1 + blow % 7)),
                   std::array{down(0, 48 + blow * 7 % 25, 1)});
    REQUIRE(player.energy_j() < 10 * blow_j);
    REQUIRE(player.energy_j() > 0);
  }
  player.process({}, static_cast<std::size_t>(8 * rate_hz));
  CHECK(player.energy_j() == 0);
}

TEST_CASE("A mallet strikes a solved board, box, bell and drum as their response says") {
  const std::string name = GENERATE("grand", "guitar", "church-bell", "tom");
  ModalDatabase database = load_database(solved_example(name));
  database.lute.reset();
  const Sound force{48000, {0, 1, 4, 9, 12, 9, 4, 1}};
  database.percussion = {"mallet", {{.body = kWholeBody}}, {{.mass_kg = 1, .stiffness = 1}}, force.samples};
  // So that a second holds all of the sound.
  for (double& loss_factor : database.elastic.loss_factor) loss_factor = std::max(loss_factor, 0.1);
  Player player(database);
  const Sound sound = play(player, 1, std::array{down(0, 60, 1)});
  std::vector<double> errors;
  std::vector<double> expected;
  for (double hz = 50; hz < 10000; hz *= 1.2) {
    expected.push_back(std::abs(force.spectrum(hz, false) * pressure_response(database, 0, 0, hz)));
    errors.push_back(std::abs(sound.spectrum(hz, false)) - expected.back());
  }
  check_error(name, 100 * largest_magnitude(errors) / largest_magnitude(expected), 0.1, "% of the peak");
}

TEST_CASE("Strings play on a round body as on any other with its modes") {
  ModalDatabase bell = load_database(solved_example("church-bell"));
  bell.percussion.reset();
  bell.ports.front().key = 57;
  bell.piano = {"", {grand_key(57)}};
  if (GENERATE(false, true)) {
    bell.lute = load_database(solved_example("guitar")).lute;
    bell.lute->strings = {{bell.ports.front().name, "", 57, 220, 0.65, 2e-3, 0, 0.5, 0}};
  }
  Player player(bell);
  const Sound sound = play(player, 1, std::array{down(0, 57)});
  check_error(bell.lute ? "lute" : "piano", cents(sound.peak_hz(220, 30), 220), 2, " cents");
  bell.bodies.clear();
  Player plain(bell, {.statistical_modes = false});
  CHECK((play(plain, 1, std::array{down(0, 57)}).samples == sound.samples));
}

TEST_CASE("The plug-in plays bells and drums below full scale") {
  const std::string name = GENERATE("church-bell", "snare", "timpano", "tom");
  Host host;
  host.send_path(solved_example(name));
  host.run(1);
  REQUIRE(host.work() == 1);
  host.send_midi(0, {0x99, 50, 100});
  const std::vector<float> heard = host.run(300);
  CHECK(highest(heard) > 0.01);
  CHECK(highest(heard) < 1);
}

}  // namespace
}  // namespace chladni::test
