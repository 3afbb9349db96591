#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "body_modes.hpp"

namespace chladni {

/// How far the bridge yields in phase with a force, under one string in one plane. That pulls the partials off
/// their pitch, near a guitar's main resonances by a fifth of a semitone.
class Yielding {
 public:
  Yielding() = default;
  /// `key` is a row of `body.keys`, of whose motion the string has `share`.
  Yielding(const BodyModes& body, std::size_t key, double share, double lowest_hz);

  /// In m/N, so many semitones above `lowest_hz`.
  [[nodiscard]] double at(double semitones) const;

 private:
  std::vector<float> values_;
};

}  // namespace chladni
