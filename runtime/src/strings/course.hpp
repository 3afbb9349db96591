// The strings of one key, in modal form.
//
// With the bridge at displacement u, each partial is a mass on a spring that is tied to the bridge. Its
// amplitude is scaled so that d = u at rest. Then it pulls on the bridge with pull * (d - u), and the whole
// has an energy: beating, two-stage decay and sympathetic resonance follow from the coupling alone.
#pragma once

#include <complex>
#include <vector>

#include "chladni/piano.hpp"
#include "dsp/oscillator.hpp"

namespace chladni {

struct Partial {
  Oscillator oscillator;
  int number = 1;
  int string = 0;          ///< Which of the key's strings; an aliquot string comes after the struck ones.
  double pull = 0;         ///< N/m
  double push = 0;         ///< The input for one newton on this string at the hammer, m/N.
  double feel = 0;         ///< This string's displacement at the hammer for a unit d.
  double damper_loss = 0;  ///< What the damper adds to the oscillator's loss when it is fully down.
};

struct Course {
  PianoKey key;
  /// The first string's vertical partials come first, in order.
  std::vector<Partial> partials;
  std::size_t first_string_partials = 0;
  double stiffness = 0;  ///< What the bridge feels at once: the tension's T / L and every pull, N/m.

  /// The force that resists a bridge displacement that goes as z^n, N/m.
  [[nodiscard]] std::complex<double> dynamic_stiffness(std::complex<double> z, bool damper_down) const;
};

struct CourseOptions {
  double rate_hz = 48000;
  bool both_polarisations = true;
};

/// `tightening` scales the pitch of the key's strings.
Course make_course(const PianoKey& key, double tightening, const CourseOptions& options);

}  // namespace chladni
