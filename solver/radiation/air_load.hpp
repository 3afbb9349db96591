// What the air does to each mode at its own frequency, and where the mode's sound goes.
// The air's coupling between different modes is left out, which suits a plate that is heavy beside the air.
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

#include "model/model.hpp"
#include "solver/modes.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// A mode's mass with a load on it, over its own. A load that acts as a spring can take away only so much.
inline double loaded_mass(double added_mass) { return std::max(0.5, 1 + added_mass); }

struct AirLoad {
  std::vector<double> polar_deg;    ///< From +z.
  std::vector<double> azimuth_deg;  ///< From +x towards +y.
  /// Above this, a mode is taken to radiate with an efficiency of 1 and no added mass, and has no
  /// directivity.
  double resolved_below_hz = 0;

  std::vector<double> frequency_hz;  ///< With the added mass, if the air loads the plate.
  std::vector<double> added_mass;    ///< Over the modal mass, whether or not it loads the plate.
  std::vector<double> efficiency;
  std::vector<double> loss_factor;  ///< From the radiated power.
  /// [mode][polar][azimuth]: far away, the pressure is this times q'' exp(-j k r) / r, with r from the
  /// origin.
  std::vector<std::complex<float>> directivity;
};

/// `shortest_wave_m` is that of the highest mode on the plate.
AirLoad air_load(const Modes& modes, const Air& air, double shortest_wave_m, const Workers& workers);

// The Rayleigh integral, in time. For a plate in an infinite baffle, a mode with acceleration q'' makes the
// pressure
//
//   p(t) = density / (2 pi) * integral of shape(x) q''(t - R / c) / R over the plate.
//
// Sorting the plate by its distance R turns that into a short kernel in time, which holds for every
// frequency.

struct RayleighKernels {
  static constexpr double kRateHz = 96000;

  std::size_t taps = 0;
  std::vector<double> delay_s;  ///< [listener]: the time of the first tap.
  std::vector<float> values;    ///< [mode][listener][tap]
};

/// A listener below the plate hears its underside. A lid and a floor add images of the listener, each as
/// strong as it is at the mode's own frequency. Their sound passes the baffle, but not the plate's `outline`.
RayleighKernels rayleigh_kernels(const Modes& modes, const Polyline& outline,
                                 const std::vector<AirPoint>& listeners, const Air& air,
                                 const Workers& workers);

/// Sentences for the user, on what those images leave out.
std::vector<std::string> reflector_caveats(const Air& air);

}  // namespace chladni
