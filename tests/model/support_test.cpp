// The tests' own helpers must not let a NaN, silence or an empty list pass for a right answer.
#include <numbers>

#include "tests/support/figures.hpp"
#include "tests/support/roots.hpp"
#include "tests/support/sound.hpp"

namespace chladni::test {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
using Values = std::vector<double>;

// 441 Hz, which dies away at 3 nepers a second.
Sound damped_tone() {
  Sound sound{8000, std::vector<float>(4000)};
  for (std::size_t i = 0; i < sound.samples.size(); ++i) {
    const double time_s = static_cast<double>(i) / sound.rate_hz;
    sound.samples[i] =
        static_cast<float>(std::exp(-3 * time_s) * std::sin(2 * std::numbers::pi * 441 * time_s));
  }
  return sound;
}

TEST_CASE("The largest magnitude keeps a NaN from any place") {
  CHECK(largest_magnitude(Values{1, -3, 2}) == 3);
  for (const Values& values : {Values{kNan, 1, 2}, Values{1, kNan, 2}, Values{1, 2, kNan}, Values{}})
    CHECK(std::isnan(largest_magnitude(values)));
}

TEST_CASE("check_close passes what is close") {
  check_close("values", Values{2.01, 4, 9}, Values{1, 2}, 0.01, 2);
}

// Each of these holds one check, and passes only if that check fails.
TEST_CASE("check_error fails on a NaN", "[!shouldfail]") { check_error("value", kNan, 1, "%"); }
TEST_CASE("check_close fails on a NaN among right values", "[!shouldfail]") {
  check_close("values", Values{1, kNan, 3}, Values{1, 2, 3}, 0.01);
}
TEST_CASE("check_close fails on a NaN that is expected", "[!shouldfail]") {
  check_close("values", Values{1, kNan}, Values{1, kNan}, 0.01);
}
TEST_CASE("check_close fails on too few values", "[!shouldfail]") {
  check_close("values", Values{1}, Values{1, 2}, 0.01);
}
TEST_CASE("check_close fails when nothing is expected", "[!shouldfail]") {
  check_close("values", Values{1}, Values{}, 0.01);
}

TEST_CASE("A NaN is not taken for a root") {
  CHECK(next_root([](double x) { return std::cos(x); }, 0, 0.1) == Approx(std::numbers::pi / 2));
  CHECK_THROWS_AS(next_root([](double x) { return x < 1 ? 1 : kNan; }, 0, 0.1), std::domain_error);
}

TEST_CASE("One NaN among the samples spoils every measure of a sound") {
  Sound sound = damped_tone();
  CHECK(sound.peak_hz(440, 30) == Approx(441).margin(0.05));
  CHECK(sound.decay_per_s(441, 0.1) == Approx(3).epsilon(0.01));
  sound.samples.at(GENERATE(0, 2000, 3999)) = std::numeric_limits<float>::quiet_NaN();
  CHECK(std::isnan(cents(sound.peak_hz(440, 30), 440)));
  CHECK(std::isnan(decibels(sound.spectrum(441))));
  CHECK(std::isnan(sound.level_db()));
  CHECK(std::isnan(largest_magnitude(sound.envelope_db(441, 0.1))));
  CHECK(std::isnan(sound.decay_per_s(441, 0.1)));
}

TEST_CASE("Silence has no pitch, and a part without samples is refused") {
  CHECK(std::isnan(Sound{8000, std::vector<float>(4000)}.peak_hz(440, 30)));
  CHECK(std::isnan(damped_tone().decay_per_s(441, 1)));
  CHECK_THROWS_AS(damped_tone().part(0.5, 1), std::out_of_range);
  CHECK_THROWS_AS(damped_tone().part(0.2, 0.2), std::out_of_range);
}

}  // namespace
}  // namespace chladni::test
