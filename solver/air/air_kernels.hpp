// Kernels that hold at every frequency: Rayleigh's, with a correction that is fitted to the boundary elements
// below the crossover.
#pragma once

#include "solver/air/mode_sound.hpp"

namespace chladni {

struct CorrectedKernels {
  RayleighKernels kernels;
  double misfit = 0;  ///< Their relative error away from their modes' own frequencies.
  double seam_db =
      0;  ///< By how much Rayleigh's integral missed the level at the crossover, for the worst listener.
};

/// Each kernel also gives the pressure of `sounds` at its mode's own frequency, as far as the crossover lets
/// it.
CorrectedKernels corrected_kernels(const RayleighKernels& rayleigh, const AirMeshes& meshes,
                                   const ModeSounds& sounds, const std::vector<Vec3>& listeners_m,
                                   const Air& air, const Workers& workers);

}  // namespace chladni
