// What each mode of a body of revolution does in the air, at its own frequency.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "solver/radiation/boundary_mesh.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The boundary elements reach up to here. The Rayleigh integral serves above.
double boundary_element_limit_hz(const CircumferentialModes& modes, const Air& air);

/// A mesh for the air's waves at a frequency, and for those of the body near it.
BoundaryMesh mesh_for(const CircumferentialModes& modes, const Air& air, double frequency_hz);

/// The outward displacements of some modes, as columns.
MatrixXd normal_columns(const CircumferentialModes& modes, const std::vector<std::size_t>& chosen);

struct OwnRadiation {
  std::vector<ModeRadiation> modes;  ///< Without their kernels.
  std::size_t polar_angles = 0;
  std::vector<std::complex<double>> at_listeners;  ///< [mode][listener]: pressure over modal acceleration.
};

/// `listeners` are (r, z).
OwnRadiation radiate_modes(const CircumferentialModes& modes, const Air& air, const Polyline& listeners,
                           const Workers& workers);

// The pressure that each mode makes at each listener, as a kernel in time, from a sweep of the boundary
// elements over the band.

struct KernelTimes {
  std::size_t taps = 0;
  std::vector<double> delay_s;  ///< [listener]: the time of the first tap.
  double valid_to_hz = 0;       ///< Above this the kernels fade out, but for each mode's own frequency.
};

/// Fills in the kernels of `own.modes`, at the rate of RayleighKernels.
KernelTimes add_kernels(const CircumferentialModes& modes, const Air& air, const Polyline& listeners,
                        const ModeRequest& request, const Workers& workers, OwnRadiation& own);

}  // namespace chladni
