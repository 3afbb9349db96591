#pragma once

#include "dsp/body_modes.hpp"

namespace chladni {

/// How far the bridge yields under one string in one plane. That pulls the partials off
/// their pitch, near a guitar's main resonances by a fifth of a semitone.
class BridgeReceptance {
 public:
  BridgeReceptance() = default;
  /// `key` is a row of `body.keys`, of whose motion the string has `share`.
  BridgeReceptance(const BodyModes& body, std::size_t key, double share, double lowest_hz);

  /// By what share to stiffen a partial with this bridge weight, so that its spectrum peaks so many semitones
  /// above `lowest_hz`.
  [[nodiscard]] double stiffening(double semitones, double bridge_weight) const;

 private:
  struct Point {
    std::complex<float> receptance;
    std::complex<float> slope;  // Over the logarithm of the frequency.
  };

  double lowest_hz_ = 0;
  std::vector<Point> points_;
};

}  // namespace chladni
