#pragma once

#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "analysis/fourier.hpp"
#include "readers/sound/sound_file.hpp"

namespace chladni {

using Signals = std::vector<std::vector<double>>;  ///< [channel][sample]

Signals signals_of(const Recording& recording, std::size_t first, std::size_t end);
double sum_of_squares(const Signals& signals);

/// A damped sinusoid in every channel: Re(amplitude exp(s n)) at sample n.
struct Pole {
  Complex s;
  std::vector<Complex> amplitude{};
  double uncertainty = 0;  ///< The standard deviation of either part of s.

  [[nodiscard]] double angle() const { return s.imag(); }
  [[nodiscard]] double decay() const { return -s.real(); }
  [[nodiscard]] double hertz(double rate_hz) const { return angle() * rate_hz / (2 * std::numbers::pi); }
  [[nodiscard]] double energy(std::size_t length) const;
  /// Half the width of its line in a spectrum of so many samples, in radians a sample.
  [[nodiscard]] double width(std::size_t length) const {
    return std::max(decay(), 2.0 / static_cast<double>(length));
  }
};

/// The sum of exp(s n) over n from 0 to below `length`.
Complex geometric_sum(Complex s, std::size_t length);

/// Twice the energy of the poles' sum over so many samples, in all channels together.
double joint_energy(std::span<const Pole> poles, std::size_t length);

/// The decay of a pole whose energy over so many samples has its centre at `mean_time`. Never negative.
double decay_for_mean_time(double mean_time, std::size_t length);

void subtract(std::span<const Pole> poles, std::size_t channel, std::vector<double>& signal);

/// The transform of exp(s n) over `length` samples, bin after bin. It is exactly rational in each bin's root
/// of unity, so a fit needs no window and no filter.
class Line {
 public:
  Line(Complex s, std::size_t length, std::size_t first_bin)
      : length_(static_cast<double>(length)),
        // A line without decay that lies on a bin would be 0 / 0 there.
        s_(std::abs(s.real()) * length_ < 1e-4 ? -1e-4 / length_ : s.real(), s.imag()),
        end_(std::exp(s_ * length_)),
        twiddle_(std::polar(1.0, -2 * std::numbers::pi / length_)),
        ratio_(std::exp(s_ - Complex(0, 2 * std::numbers::pi * static_cast<double>(first_bin) / length_))) {}

  [[nodiscard]] Complex value() const { return over_gap(1.0 - end_); }
  /// With respect to s.
  [[nodiscard]] Complex derivative() const { return over_gap(value() * ratio_ - length_ * end_); }
  void next() { ratio_ *= twiddle_; }

 private:
  [[nodiscard]] Complex over_gap(Complex numerator) const {
    const Complex gap = 1.0 - ratio_;
    return numerator * std::conj(gap) * (1 / (gap.real() * gap.real() + gap.imag() * gap.imag()));
  }

  double length_;
  Complex s_;
  Complex end_;
  Complex twiddle_;
  Complex ratio_;
};

}  // namespace chladni
