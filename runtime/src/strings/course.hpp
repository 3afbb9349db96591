// The strings of one key, in modal form.
//
// With the bridge at displacement u, each partial is a mass on a spring that is tied to the bridge. Its
// amplitude is scaled so that d = u at rest. Then its force on the bridge is bridge_weight * (d - u), and
// the whole has an energy: beating, two-stage decay and sympathetic resonance follow from the coupling alone.
#pragma once

#include "chladni/piano.hpp"
#include "dsp/resonators.hpp"

namespace chladni {

/// Partial n of a stiff string over its first.
inline double partial_ratio(double n, double inharmonicity) {
  return n * std::sqrt((1 + inharmonicity * n * n) / (1 + inharmonicity));
}

struct Partial {
  Oscillator oscillator;
  int number = 1;
  int string = 0;            ///< Which of the key's strings; an aliquot string comes after the struck ones.
  double bridge_weight = 0;  ///< N/m
  double input_weight = 0;   ///< The input for one newton on this string at the hammer, m/N.
  double output_weight = 0;  ///< This string's displacement at the hammer for a unit d.
  double damper_loss = 0;    ///< What the damper adds to the oscillator's loss when it is fully down.
};

struct Course {
  PianoKey key;
  /// The first string's vertical partials come first, in order.
  std::vector<Partial> partials;
  std::size_t first_string_partials = 0;
  double stiffness = 0;  ///< Instantaneous, at the bridge: T / L and every bridge weight, N/m.

  /// The force that resists a bridge displacement that goes as z^n, N/m.
  [[nodiscard]] std::complex<double> dynamic_stiffness(std::complex<double> z, bool damper_down) const;
};

struct CourseOptions {
  double rate_hz = 48000;
  bool both_polarisations = true;
};

/// `tightening` scales the pitch of the key's strings.
Course make_course(const PianoKey& key, double tightening, const CourseOptions& options);

/// The energy that the recurrence conserves in every `stride`th partial of a bank from `first` on, and in the
/// strings' static stiffness T / L, given the bridge's displacement now and a sample ago.
double string_energy_j(const Resonators& bank, const float* bridge_weights, std::size_t first,
                       std::size_t stride, double stiffness, double now_m, double before_m);

}  // namespace chladni
