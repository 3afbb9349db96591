// The recurrence behind every mode, of a string or of the body:
//
//   v += input - loss v - spring d;   d += v
//
// Stepping the difference v keeps low modes in tune in single precision, which 2 cos(angle) does not.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace chladni {

inline constexpr double kTwoPi = 2 * std::numbers::pi;

/// Modes above this are left out: they are inaudible, or too near the Nyquist frequency to couple stably.
inline double highest_mode_hz(double rate_hz) { return 0.42 * std::min(rate_hz, 48000.0); }

/// The z of a sampled signal that goes as exp((growth + j omega) t).
inline std::complex<double> sampled(double frequency_hz, double growth_per_s, double rate_hz) {
  return std::exp(std::complex<double>(growth_per_s, kTwoPi * frequency_hz) / rate_hz);
}

/// The gains by which an output hears a mode's state.
struct Tail {
  double of_d = 0;
  double of_v = 0;
};

struct Oscillator {
  double spring = 0;
  double loss = 0;
  double angle = 0;  ///< Radians a sample.
  double decay = 0;  ///< Nepers a sample.

  /// The recurrence whose poles are exactly those of a ringing at this frequency and amplitude decay rate.
  static Oscillator ringing(double frequency_hz, double decay_per_s, double rate_hz) {
    const double angle = 2 * std::numbers::pi * frequency_hz / rate_hz;
    const double decay = decay_per_s / rate_hz;
    const double chord = 2 * std::sin(angle / 2);
    return {std::pow(std::expm1(-decay), 2) + std::exp(-decay) * chord * chord, -std::expm1(-2 * decay),
            angle, decay};
  }

  /// The same for a natural frequency and a loss factor below 2.
  static Oscillator of_mode(double natural_hz, double loss_factor, double rate_hz) {
    const double damping = loss_factor / 2;
    return ringing(natural_hz * std::sqrt(1 - damping * damping), 2 * std::numbers::pi * natural_hz * damping,
                   rate_hz);
  }

  /// The input for a unit force on a unit mass, in samples squared, that gives the exact impulse response.
  [[nodiscard]] double input_gain() const {
    return std::exp(-decay) * (angle > 0 ? std::sin(angle) / angle : 1);
  }

  /// d over the input, for signals that go as z^n.
  [[nodiscard]] std::complex<double> response(std::complex<double> z) const {
    const std::complex<double> difference = 1.0 - std::conj(z) / std::norm(z);
    const std::complex<double> inverse = difference * (z - 1.0 + loss) + spring;
    return std::conj(inverse) / std::norm(inverse);
  }

  /// The gains that give Re(ringing) at once after a unit input, and ring on from there.
  [[nodiscard]] Tail tail_for(std::complex<double> ringing) const {
    if (angle == 0) return {};
    // The state is d = v = 1, and a step later v has changed by -(loss + spring), and d by the new v.
    const double next = (ringing * std::exp(std::complex<double>(-decay, angle))).real();
    const double of_d = next - ringing.real() * (1 - loss - spring);
    return {of_d, ringing.real() - of_d};
  }

  /// Calls `visit(n, d)` for n = 1 to `count`, after a unit input at sample 0.
  template <typename Visitor>
  void impulse_response(std::size_t count, Visitor visit) const {
    double d = 1;
    double v = 1;
    for (std::size_t n = 1; n <= count; ++n) {
      visit(n, d);
      v -= loss * v + spring * d;
      d += v;
    }
  }
};

}  // namespace chladni
