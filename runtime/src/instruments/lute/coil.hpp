// A magnetic pickup: the flux through its coil under each string, and the coil's own resonance with the
// cable.
#pragma once

#include "chladni/lute.hpp"
#include "dsp/lowpass.hpp"

namespace chladni {

/// Falls off as 1 / (gap^2 + distance^2), and is scaled to equal a small displacement away from the magnet.
inline float flux_m(float displacement_m, float gap_m) {
  const float share = displacement_m / gap_m;
  return displacement_m * (2 + share) / (2 + share * (2 + share));
}

class Coil {
 public:
  Coil(const Pickup& pickup, double rate_hz)
      : warped_(
            static_cast<float>(std::tan(std::numbers::pi * std::min(pickup.resonance_hz / rate_hz, 0.45)))),
        damping_(static_cast<float>(1 / pickup.quality)),
        gain_(static_cast<float>(pickup.gain_pa_s_m * rate_hz)) {}

  /// The pressure for this sample's change of the flux.
  float step(float change_m) { return gain_ * step_lowpass(change_m, warped_, damping_, state_); }
  void reset() { state_ = {}; }

 private:
  float warped_;
  float damping_;
  float gain_;
  std::array<float, 2> state_{};
};

}  // namespace chladni
