// The Rayleigh integral, in time. For a plate in an infinite baffle, a mode with acceleration q'' makes the
// pressure
//
//   p(t) = density / (2 pi) * integral of shape(x) q''(t - R / c) / R over the plate.
//
// Sorting the plate by its distance R turns that into a short kernel in time, which holds for every
// frequency.
#pragma once

#include <cstddef>
#include <vector>

#include "model/model.hpp"
#include "solver/modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

struct RayleighKernels {
  static constexpr double kRateHz = 96000;

  std::size_t taps = 0;
  std::vector<double> delay_s;  ///< [listener]: the time of the first tap.
  std::vector<float> values;    ///< [mode][listener][tap]
};

/// A listener below the plate hears its underside.
RayleighKernels rayleigh_kernels(const Modes& modes, const std::vector<AirPoint>& listeners, const Air& air,
                                 const Workers& workers);

}  // namespace chladni
