// The pressure that each wave makes at each listener, as a kernel in time, from a sweep of the boundary
// elements over the band.
#pragma once

#include <vector>

#include "solver/radiation/round_radiation.hpp"

namespace chladni {

struct KernelTimes {
  std::size_t taps = 0;
  std::vector<double> delay_s;  ///< [listener]: the time of the first tap.
  double valid_to_hz = 0;       ///< Above this the kernels fade out, but for each wave's own frequency.
};

/// Fills in the kernels of `own.waves`, at the rate of RayleighKernels.
KernelTimes add_kernels(const Waves& waves, const Air& air, const Polyline& listeners,
                        const ModeRequest& request, const Workers& workers, OwnRadiation& own);

}  // namespace chladni
