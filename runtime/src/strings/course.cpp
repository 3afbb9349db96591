#include "strings/course.hpp"

#include <algorithm>

namespace chladni {
namespace {

using std::numbers::pi;

// One string swinging in one plane.
struct Plane {
  double bridge_share = 1;  // Of the bridge's vertical motion.
  double hammer_share = 1;  // Of the hammer's blow.
  double cents = 0;
  double damper_share = 1;
  int most_partials = 0;
};

// The horizontal plane is reached by a slanted blow, and moves the board by rocking the bridge. It ends a
// little beyond the bridge pin, so it is flatter. Only its low partials live long enough to be heard under
// the others.
constexpr Plane kVertical{1, 1, 0, 1, 256};
constexpr Plane kHorizontal{0.25, -0.2, -0.6, 0.6, 12};

// The felt puts little above this into a string.
double top_partial_hz(const PianoKey& key) { return 7000 + 40 * key.pitch_hz; }

// The amplitude decay rate under the damper, which lies at a seventh of the length. Heavy strings take longer
// to stop, and a partial with a node under the damper longer than the rest.
double damper_decay_per_s(const PianoKey& key, int number) {
  const double rate = 14 * std::pow(key.pitch_hz / 27.5, 0.4);
  return key.damped * rate * (0.6 + std::pow(std::sin(number * pi / 7), 2));
}

void add_plane(const PianoKey& wire, int string, const Plane& plane, const CourseOptions& options,
               Course& course) {
  const double tension = tension_n(wire);
  const double stiffness = inharmonicity(wire);
  const double first_hz = wire.pitch_hz * std::exp2(plane.cents / 1200);
  const double top_hz = std::min(highest_mode_hz(options.rate_hz), top_partial_hz(wire));
  const double static_stiffness = plane.bridge_share * plane.bridge_share * tension / wire.length_m;
  const double mass_kg = wire.linear_density_kg_m * wire.length_m / 2;
  // A key has 256 partials at the most, because its whole panel costs as much as its largest key.
  const int most_partials =
      std::min(plane.most_partials, kVertical.most_partials / wire.strings - kHorizontal.most_partials);
  course.stiffness += static_stiffness;
  for (int n = 1; n <= most_partials; ++n) {
    const double stretch = 1 + stiffness * n * n;
    const double frequency_hz = first_hz * partial_ratio(n, stiffness);
    if (frequency_hz > top_hz) break;
    const double wavenumber = n * pi / wire.length_m;
    const Oscillator oscillator = Oscillator::ringing(
        frequency_hz, wire.decay_per_s + wire.decay_viscous_m2_s * wavenumber * wavenumber, options.rate_hz);
    // The partial's true amplitude for a unit d, and how much of it the hammer meets.
    const double amplitude = plane.bridge_share * (n % 2 == 1 ? 2 : -2) / (n * pi);
    const double at_hammer =
        string < wire.strings ? plane.hammer_share * std::sin(wavenumber * wire.strike_m) : 0;
    // The last factor gives the sampled pole the residue of the continuous one, and so the right decay.
    const double bridge_weight =
        2 * static_stiffness * stretch * (oscillator.angle / 2) / std::tan(oscillator.angle / 2);
    const double input_weight =
        oscillator.input_gain() * at_hammer / (mass_kg * amplitude * options.rate_hz * options.rate_hz);
    const double damper_loss = 2 * plane.damper_share * damper_decay_per_s(wire, n) / options.rate_hz;
    course.partials.push_back(
        {oscillator, n, string, bridge_weight, input_weight, amplitude * at_hammer, damper_loss});
    course.stiffness += bridge_weight;
  }
}

// Where each string of a unison lies within the key's detuning. A third string is not quite in the middle.
double place_in_unison(int string, int strings) {
  if (strings == 1) return 0;
  return string == 2 ? -0.12 : string - 0.5;
}

}  // namespace

std::complex<double> Course::dynamic_stiffness(std::complex<double> z, bool damper_down) const {
  std::complex<double> total = stiffness;
  for (const Partial& partial : partials) {
    Oscillator oscillator = partial.oscillator;
    if (damper_down) oscillator.loss += partial.damper_loss;
    total -= partial.bridge_weight * oscillator.spring * oscillator.response(z);
  }
  return total;
}

Course make_course(const PianoKey& key, double tightening, const CourseOptions& options) {
  Course course{key, {}};
  for (int string = 0; string < key.strings; ++string) {
    PianoKey wire = key;
    wire.pitch_hz *= tightening * std::exp2(place_in_unison(string, key.strings) * key.detune_cents / 1200);
    add_plane(wire, string, kVertical, options, course);
    if (string == 0) course.first_string_partials = course.partials.size();
    if (options.both_polarisations) add_plane(wire, string, kHorizontal, options, course);
  }
  if (key.aliquot > 0) {
    // The same wire, shorter, and tuned to a partial of the struck strings.
    PianoKey wire = key;
    wire.length_m /= key.aliquot;
    wire.pitch_hz *= tightening * partial_ratio(key.aliquot, inharmonicity(key));
    add_plane(wire, key.strings, kVertical, options, course);
  }
  return course;
}

double string_energy_j(const Resonators& bank, const float* bridge_weights, std::size_t first,
                       std::size_t stride, double stiffness, double now_m, double before_m) {
  double twice = stiffness * now_m * before_m;
  for (std::size_t i = first; i < bank.active && bank.spring[i] > 0; i += stride) {
    const double d = bank.d[i];
    const double v = bank.v[i];
    twice += bridge_weights[i] * (v * v / bank.spring[i] + (d - now_m) * (d - v - before_m));
  }
  return twice / 2;
}

}  // namespace chladni
