#include <catch2/catch.hpp>
#include <limits>

#include "chladni/load.hpp"
#include "tests/support/files.hpp"
#include "tests/support/real_time.hpp"

namespace chladni::test {
namespace {

TEST_CASE("No value of any control leaves any kind of instrument stuck") {
  const std::string sample = GENERATE("1", "2", "3-lute", "3-recording");
  const ModalDatabase database = load_database(source_file("tests/formats/version-" + sample + ".h5"));
  Player player(database, {.rate_hz = 16000, .movable_strokes = true});
  const int key = home_key(database);
  const double usual_db = play(player, 0.1, std::array{down(0, key)}, 16000).level_db();
  for (const float value : {0.0F, 1.0F, -1e30F, std::numeric_limits<float>::infinity(),
                            std::numeric_limits<float>::quiet_NaN()}) {
    std::vector<Event> events;
    for (const int controller : {1, 2, 5, 6, 11, 65, 68, 70, 71, 74, 75})
      events.push_back({0, Event::Type::kController, controller, value});
    for (int type = 0; type <= static_cast<int>(Event::Type::kBend); ++type) {
      events.push_back({50U * type, static_cast<Event::Type>(type), key, value});
      events.push_back({50U * type, Event::Type::kKeyDown, key, 1});
    }
    for (const Event::Type type : {Event::Type::kAllKeysUp, Event::Type::kPedalsUp, Event::Type::kSilence})
      events.push_back({1000, type});
    for (const int controller : {70, 71, 74, 75})
      events.push_back({1000, Event::Type::kController, controller, controller == 70 ? 0 : 0.5F});
    events.push_back({1600, Event::Type::kStrikePlace, key, 0.5F});
    events.push_back({1600, Event::Type::kKeyDown, key, 0.6F});
    const Sound sound = play(player, 0.2, events, 16000);
    CAPTURE(sample, value);
    CHECK(std::isfinite(sound.level_db()));
    CHECK(sound.part(0.1, 0.2).level_db() == Approx(usual_db).margin(6));
  }
}

}  // namespace
}  // namespace chladni::test
