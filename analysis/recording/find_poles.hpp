#pragma once

#include <vector>

#include "analysis/recording/peaks.hpp"

namespace chladni {

struct PoleFit {
  std::vector<Pole> poles;           ///< Ascending. Steady ones are among them.
  std::vector<Peak> residual_peaks;  ///< Where the poles could not follow the signal.
};

/// The damped sinusoids that the channels share, up to `top_hz`.
PoleFit find_poles(const Signals& signals, double rate_hz, double top_hz);

}  // namespace chladni
