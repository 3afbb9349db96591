// Kernels that hold at every frequency: Rayleigh's, with a correction that is fitted to the boundary elements
// below the crossover.
#pragma once

#include "solver/air/mode_sound.hpp"

namespace chladni {

/// Each kernel also gives the pressure of `sounds` at its mode's own frequency, as far as the crossover lets
/// it.
RayleighKernels corrected_kernels(const RayleighKernels& rayleigh, const AirMeshes& meshes,
                                  const ModeSounds& sounds, const std::vector<Vec3>& listeners_m,
                                  const Air& air, const Workers& workers);

/// The band in which the kernels cross over, away from their modes' own frequencies.
Crossover kernel_crossover(const AirMeshes& meshes);

}  // namespace chladni
