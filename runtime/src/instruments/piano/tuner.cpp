#include "instruments/piano/tuner.hpp"

namespace chladni {
namespace {

using Complex = std::complex<double>;

constexpr double kWidestPullCents = 40;

// The bridge's receptance under one key, with every other string in place under its damper.
Complex receptance_under(std::size_t key, const std::vector<Course>& courses, const BodyModes& body,
                         Complex z) {
  std::vector<double> real(courses.size());
  std::vector<double> imaginary(courses.size());
  for (std::size_t other = 0; other < courses.size(); ++other) {
    const Complex stiffness = other == key ? 0 : courses[other].dynamic_stiffness(z, true);
    real[other] = stiffness.real();
    imaginary[other] = stiffness.imag();
  }
  const Matrix strings_real = body.keys.weighted_gram(real);
  const Matrix strings_imaginary = body.keys.weighted_gram(imaginary);
  const auto [body_real, body_imaginary] = body.receptance(z);

  // (I + C S) u = C f
  Matrix loop_real = Matrix::identity(body.ports());
  loop_real.add_product(body_real, strings_real);
  loop_real.add_product(body_imaginary, strings_imaginary, -1);
  Matrix loop_imaginary = body_real * strings_imaginary;
  loop_imaginary.add_product(body_imaginary, strings_real);
  std::vector<Complex> unloaded(body.ports());
  for (std::size_t i = 0; i < body.ports(); ++i) {
    for (std::size_t j = 0; j < body.ports(); ++j)
      unloaded[i] += Complex(body_real(i, j), body_imaginary(i, j)) * body.keys(key, j);
  }
  const std::vector<Complex> loaded = solve(loop_real, loop_imaginary, unloaded);
  Complex receptance;
  for (std::size_t i = 0; i < body.ports(); ++i) receptance += body.keys(key, i) * loaded[i];
  return receptance;
}

// The bridge's dynamic stiffness near a key's pitch, as a straight line in z. That is exact near one
// resonance.
struct Bridge {
  Complex z;
  Complex stiffness;
  Complex slope;

  Bridge(std::size_t key, const std::vector<Course>& courses, const BodyModes& body)
      // A little growth keeps a lossless resonance finite.
      : z(sampled(courses[key].key.pitch_hz, 1, body.rate_hz)),
        stiffness(1.0 / receptance_under(key, courses, body, z)) {
    // Higher up, the board's resonances are far wider than a string's.
    constexpr double kNarrowBelowHz = 700;
    if (courses[key].key.pitch_hz > kNarrowBelowHz) return;
    const Complex other = sampled(courses[key].key.pitch_hz, 6, body.rate_hz);
    slope = (1.0 / receptance_under(key, courses, body, other) - stiffness) / (other - z);
  }

  [[nodiscard]] Complex at(Complex where) const { return stiffness + slope * (where - z); }
};

// The middle of the range over which a power spectrum is within 3 dB of its peak. Two like peaks are heard as
// one.
template <typename Power>
double centre_cents(Power power) {
  constexpr double kStepCents = 0.25;
  std::vector<double> levels(1 + static_cast<std::size_t>(2 * kWidestPullCents / kStepCents));
  for (std::size_t i = 0; i < levels.size(); ++i)
    levels[i] = power(static_cast<double>(i) * kStepCents - kWidestPullCents);
  const double half = std::ranges::max(levels) / 2;
  const auto steps_to_edge = [half](auto from, auto end) {
    const auto inside = std::find_if(from, end, [half](double level) { return level >= half; });
    if (inside == from || inside == end) return 0.0;
    return static_cast<double>(inside - from) - (*inside - half) / (*inside - *(inside - 1));
  };
  return kStepCents / 2 *
         (steps_to_edge(levels.begin(), levels.end()) - steps_to_edge(levels.rbegin(), levels.rend()));
}

// The pitch that a tuner hears. A unison has several modes, which the bridge pulls by different amounts, so
// the peak of its spectrum moves as the prompt sound gives way to the aftersound. This is the middle of that
// range.
double heard_cents(const Course& course, const Bridge& bridge, double rate_hz) {
  Course first = course;
  std::erase_if(first.partials, [](const Partial& partial) { return partial.number > 1; });
  const Complex of_the_rest =
      course.dynamic_stiffness(bridge.z, false) - first.dynamic_stiffness(bridge.z, false);
  const auto spectrum = [&](double cents, double window_per_s) {
    const Complex z = sampled(course.key.pitch_hz * std::exp2(cents / 1200), window_per_s, rate_hz);
    Complex blocked;
    for (const Partial& partial : first.partials)
      blocked += partial.bridge_weight * partial.input_weight * partial.oscillator.response(z);
    return blocked / (bridge.at(z) + of_the_rest + first.dynamic_stiffness(z, false));
  };
  // Three exponential windows combine into one that rises and falls, with its top at about 1.1 / rate
  // seconds.
  const auto peak_through = [&](double rate) {
    return centre_cents([&](double cents) {
      return std::norm(spectrum(cents, rate) - 2.0 * spectrum(cents, 2 * rate) + spectrum(cents, 3 * rate));
    });
  };
  return (peak_through(3) + peak_through(0.7)) / 2;
}

}  // namespace

void tune_on_body(const BodyModes& body, const CourseOptions& options, std::vector<Course>& courses,
                  std::vector<std::string>& warnings) {
  std::string untuned;
  for (std::size_t key = 0; key < courses.size(); ++key) {
    const Bridge bridge(key, courses, body);
    if (!std::isfinite(std::abs(bridge.stiffness))) continue;  // A bridge that does not move detunes nothing.
    double cents = 0;
    for (int pass = 0; pass < 2; ++pass) {
      cents = std::clamp(cents - heard_cents(courses[key], bridge, body.rate_hz), -kWidestPullCents,
                         kWidestPullCents);
      courses[key] = make_course(courses[key].key, std::exp2(cents / 1200), options);
    }
    if (std::abs(cents) == kWidestPullCents) untuned.append(" ").append(std::to_string(courses[key].key.key));
  }
  if (!untuned.empty())
    warnings.push_back("the bridge pulls these keys by more than the 40 cents that tuning makes up:" +
                       untuned);
}

}  // namespace chladni
