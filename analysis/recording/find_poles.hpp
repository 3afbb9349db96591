#pragma once

#include <vector>

#include "analysis/recording/residual.hpp"

namespace chladni {

// Peaks are judged through a Hann window, against the median of the bins beside them. That needs no stretch
// of noise alone, and neither a click nor a burst of noise stands out from itself.

struct Peak {
  double angle = 0;
  std::size_t level = 0;
  double strength = 0;       ///< The energy of a line that would make it.
  bool is_towering = false;  ///< 15 dB over what noise could make.
};

/// Those that noise would make about once in all, below `top_angle`, the strongest first.
std::vector<Peak> find_peaks(const Residual& residual, double top_angle);

/// Whether each pole, at its best level, stands so far out of the residual that noise cannot have made it.
std::vector<bool> stand_out(const Residual& residual, std::span<const Pole> poles);

struct PoleFit {
  std::vector<Pole> poles;           ///< Ascending. Steady ones are among them.
  std::vector<Peak> residual_peaks;  ///< Where the poles could not follow the signal.
};

/// The damped sinusoids that the channels share, up to `top_hz`.
PoleFit find_poles(const Signals& signals, double rate_hz, double top_hz);

}  // namespace chladni
