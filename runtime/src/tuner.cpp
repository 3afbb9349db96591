#include "tuner.hpp"

namespace chladni {
namespace {

using Complex = std::complex<double>;

constexpr double kWidestPullCents = 60;

Complex sampled(double frequency_hz, double growth_per_s, double rate_hz) {
  return std::exp(Complex(growth_per_s, 2 * std::numbers::pi * frequency_hz) / rate_hz);
}

// The bridge's receptance under one key at its pitch, with every other string in place under its damper.
Complex receptance_under(std::size_t key, const std::vector<Course>& courses, const BodyModes& body) {
  // A little growth keeps a lossless resonance finite.
  const Complex z = sampled(courses[key].key.pitch_hz, 1, body.rate_hz);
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
    for (std::size_t j = 0; j < body.ports(); ++j) unloaded[i] += Complex(body_real(i, j), body_imaginary(i, j)) * body.keys(key, j);
  }
  const std::vector<Complex> loaded = solve(loop_real, loop_imaginary, unloaded);
  Complex receptance;
  for (std::size_t i = 0; i < body.ports(); ++i) receptance += body.keys(key, i) * loaded[i];
  return receptance;
}

// What the ear takes for the pitch: the peak in the spectrum of the bridge force over the first second or two.
// A unison has several modes, which the bridge pulls by different amounts.
double heard_cents(const Course& course, Complex receptance, double rate_hz) {
  Course first = course;
  std::erase_if(first.partials, [](const Partial& partial) { return partial.number > 1; });
  const Complex at_pitch = sampled(course.key.pitch_hz, 1, rate_hz);
  const Complex of_the_rest = course.dynamic_stiffness(at_pitch, false) - first.dynamic_stiffness(at_pitch, false);
  const auto spectrum = [&](double cents, double window_per_s) {
    const Complex z = sampled(course.key.pitch_hz * std::exp2(cents / 1200), window_per_s, rate_hz);
    Complex blocked;
    for (const Partial& partial : first.partials) blocked += partial.pull * partial.push * partial.oscillator.response(z);
    return blocked / (1.0 + receptance * (of_the_rest + first.dynamic_stiffness(z, false)));
  };
  double best = 0;
  double loudest = 0;
  for (const double step : {0.5, 0.02}) {
    const double centre = best;
    const int reach = step > 0.1 ? static_cast<int>(kWidestPullCents / step) : 25;
    for (int i = -reach; i <= reach; ++i) {
      const double cents = centre + i * step;
      const double level = std::norm(spectrum(cents, 1.5) - spectrum(cents, 3));
      if (level > loudest) {
        loudest = level;
        best = cents;
      }
    }
  }
  return best;
}

}  // namespace

std::vector<Course> tune_on_body(const std::vector<PianoKey>& keys, const BodyModes& body, const CourseOptions& options) {
  std::vector<Course> courses;
  courses.reserve(keys.size());
  for (const PianoKey& key : keys) courses.push_back(make_course(key, 1, options));
  for (std::size_t key = 0; key < keys.size(); ++key) {
    const Complex receptance = receptance_under(key, courses, body);
    double cents = 0;
    for (int pass = 0; pass < 2; ++pass) {
      cents = std::clamp(cents - heard_cents(courses[key], receptance, body.rate_hz), -kWidestPullCents, kWidestPullCents);
      courses[key] = make_course(keys[key], std::exp2(cents / 1200), options);
    }
  }
  return courses;
}

}  // namespace chladni
