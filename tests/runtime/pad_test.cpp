#include <catch2/catch.hpp>
#include <numbers>
#include <random>

#include "chladni/pad_trigger.hpp"
#include "tests/support/real_time.hpp"

namespace chladni::test {
namespace {

struct PadBlow {
  double time_s = 0;
  double amplitude = 0;
  double tone_hz = 0;
};

TEST_CASE("A pad's hits are heard once each within 10 ms, with their strength and place") {
  const double rate_hz = GENERATE(16000, 44100, 96000);
  // The last three are a roll, each into the ringing of the one before.
  const std::vector<PadBlow> blows{{0.1, 0.4, 250}, {0.5, 0.05, 250}, {0.8, 0.4, 120},
                                   {1.2, 0.3, 175}, {1.27, 0.3, 175}, {1.34, 0.3, 175}};
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0.02, 0.001);
  PadTrigger trigger(rate_hz);
  std::vector<std::pair<double, PadHit>> hits;
  hits.reserve(100);
  const long before = forbidden_calls();
  for (int frame = 0; frame < 2 * rate_hz; ++frame) {
    double sample = frame == 30 ? NAN : noise(random);
    for (const PadBlow& blow : blows) {
      const double age_s = std::max(0.0, frame / rate_hz - blow.time_s);
      sample +=
          blow.amplitude * std::exp(-40 * age_s) * std::sin(2 * std::numbers::pi * blow.tone_hz * age_s);
    }
    if (const std::optional<PadHit> hit = trigger.listen(static_cast<float>(sample)))
      hits.emplace_back(frame / rate_hz, *hit);
  }
  CHECK(forbidden_calls() == before);
  REQUIRE(hits.size() == blows.size());
  for (std::size_t i = 0; i < hits.size(); ++i) {
    CHECK(hits[i].first - blows[i].time_s == Approx(0.005).margin(0.005));
    CHECK(hits[i].second.place ==
          Approx(std::log(blows[i].tone_hz / 250) / std::log(120.0 / 250)).margin(0.2));
  }
  CHECK(hits[1].second.level / hits[0].second.level == Approx(0.125).epsilon(0.05));
}

}  // namespace
}  // namespace chladni::test
