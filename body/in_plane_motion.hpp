#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "runtime/loader/archive.hpp"

namespace chladni {

/// The two components of each mode that lie in a surface. They are twice as many numbers as the normal motion
/// and serve only for export, so each has 16 bits: a 32767th of the largest in its mode.
struct InPlaneMotion {
  std::vector<std::int16_t> steps;  ///< [mode][node][component]
  std::vector<float> step;          ///< [mode], 1/sqrt(kg).

  [[nodiscard]] bool empty() const { return steps.empty() || step.empty(); }

  /// Older files lack it.
  void transfer(Archive& archive, std::size_t modes, std::size_t nodes, const std::string& meaning) {
    archive.optional_array("/modes/in_plane", {modes, nodes, 2}, "1", meaning + ", in units of in_plane_step",
                           &steps);
    archive.optional_array("/modes/in_plane_step", {modes}, "kg^-1/2",
                           "What 1 stands for in each mode of in_plane", &step);
  }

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
