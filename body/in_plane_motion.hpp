#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace chladni {

/// The motion of a plate's upper surface along x and y. It is twice as many numbers as the motion along z and
/// serves only for export, so each has 16 bits: a 32767th of the largest in its mode.
struct InPlaneMotion {
  std::vector<std::int16_t> steps;  ///< [mode][node][x, y]
  std::vector<float> step;          ///< [mode], 1/sqrt(kg).

  void resize(std::size_t modes, std::size_t nodes) {
    steps.resize(2 * modes * nodes);
    step.resize(modes);
  }

  /// Safe to call from several threads, for different modes.
  void set(std::size_t mode, std::span<const float> values) {
    float largest = 1e-30F;
    for (const float value : values) largest = std::max(largest, std::abs(value));
    step[mode] = largest / INT16_MAX;
    for (std::size_t i = 0; i < values.size(); ++i)
      steps[mode * values.size() + i] = static_cast<std::int16_t>(std::lround(values[i] / step[mode]));
  }

  [[nodiscard]] float at(std::size_t mode, std::size_t node, std::size_t axis) const {
    return step[mode] * static_cast<float>(steps[mode * (steps.size() / step.size()) + 2 * node + axis]);
  }
};

}  // namespace chladni
