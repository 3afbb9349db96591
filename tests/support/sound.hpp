// Playing an instrument, and measuring what comes out.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "chladni/player.hpp"

namespace chladni::test {

/// Every measure is NaN if a sample is.
struct Sound {
  double rate_hz = 48000;
  std::vector<float> samples;

  /// Throws if no samples lie there.
  [[nodiscard]] Sound part(double from_s, double to_s) const;
  /// The Fourier transform at one frequency, times the sample rate. With `hann`, through that window.
  [[nodiscard]] std::complex<double> spectrum(double frequency_hz, bool hann = true) const;
  /// The strongest frequency within `cents` of a guess. NaN for silence.
  [[nodiscard]] double peak_hz(double guess_hz, double cents) const;
  /// Decibels over 20 micropascals.
  [[nodiscard]] double level_db() const;
  /// The level of one partial in frames of `frame_s`, in dB.
  [[nodiscard]] std::vector<double> envelope_db(double frequency_hz, double frame_s) const;
  /// The amplitude decay rate of one partial, from a straight line through its level.
  [[nodiscard]] double decay_per_s(double frequency_hz, double frame_s) const;
};

/// The first listener's sound, from a reset. `impulse_ns` strikes the first driven point.
Sound play(Player& player, double seconds, std::span<const Event> events, double rate_hz = 48000,
           double impulse_ns = 0);

Event at(double time_s, Event::Type type, int key, double value);
inline Event down(double time_s, int key, double velocity = 0.6) {
  return at(time_s, Event::Type::kKeyDown, key, velocity);
}
inline Event up(double time_s, int key, double velocity = 0.5) {
  return at(time_s, Event::Type::kKeyUp, key, velocity);
}

double cents(double frequency_hz, double reference_hz);
double decibels(std::complex<double> amplitude);

/// A body with the given modes, a point "drive" and a place for each key of the piano, all of which move
/// alike. Its one listener hears the acceleration of that place, a millisecond late.
ModalDatabase lumped_body(const std::vector<double>& frequencies_hz, double mass_kg, double loss_factor,
                          const Piano& piano);

/// One key of the concert grand.
PianoKey grand_key(int key);

}  // namespace chladni::test
