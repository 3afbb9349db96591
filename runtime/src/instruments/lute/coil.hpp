// A magnetic pickup: the flux through its coil under each string, and the coil's own resonance with the
// cable.
#pragma once

#include <cmath>
#include <numbers>

#include "chladni/lute.hpp"

namespace chladni {

/// Falls off as 1 / (gap^2 + distance^2), and is scaled to equal a small displacement away from the magnet.
inline float flux_m(float displacement_m, float gap_m) {
  const float share = displacement_m / gap_m;
  return displacement_m * (2 + share) / (2 + share * (2 + share));
}

/// A low-pass of second order, as a state-variable filter.
class Coil {
 public:
  Coil(const Pickup& pickup, double rate_hz)
      : warped_(
            static_cast<float>(std::tan(std::numbers::pi * std::min(pickup.resonance_hz / rate_hz, 0.45)))),
        damping_(static_cast<float>(1 / pickup.quality) + warped_),
        gain_(static_cast<float>(pickup.gain_pa_s_m * rate_hz)) {}

  /// The pressure for this sample's change of the flux.
  float step(float change_m) {
    const float high = (change_m - damping_ * band_ - low_) / (1 + warped_ * damping_);
    const float middle = band_ + warped_ * high;
    const float out = low_ + warped_ * middle;
    band_ = middle + warped_ * high;
    low_ = out + warped_ * middle;
    return gain_ * out;
  }

  void reset() { band_ = low_ = 0; }

 private:
  float warped_;
  float damping_;
  float gain_;
  float band_ = 0;
  float low_ = 0;
};

}  // namespace chladni
