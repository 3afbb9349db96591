// The pressure that each mode makes at each listener, as a kernel in time, from a sweep of the boundary
// elements over the band.
#pragma once

#include <vector>

#include "solver/radiation/round_radiation.hpp"

namespace chladni {

struct KernelTimes {
  std::size_t taps = 0;
  std::vector<double> delay_s;  ///< [listener]: the time of the first tap.
  double valid_to_hz = 0;       ///< Above this the kernels fade out, but for each mode's own frequency.
};

/// Fills in the kernels of `own.modes`, at the rate of RayleighKernels.
KernelTimes add_kernels(const CircumferentialModes& modes, const Air& air, const Polyline& listeners,
                        const ModeRequest& request, const Workers& workers, OwnRadiation& own);

}  // namespace chladni
