#pragma once

#include <vector>

#include "solver/element_space.hpp"
#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

/// The surface of a meshed solid of revolution.
class SolidBoundary {
 public:
  SolidBoundary(const Mesh& mesh, const ElementSpace& space);

  [[nodiscard]] const Meridian& meridian() const { return meridian_; }
  /// As in CircumferentialModes.
  [[nodiscard]] std::size_t exposed() const { return exposed_; }
  /// The outward part of a displacement, [node][r, theta, z], as a function on the meridian.
  [[nodiscard]] std::vector<float> normal_part(const std::vector<float>& displacement) const;

 private:
  Meridian meridian_;
  std::size_t exposed_ = 0;
  std::vector<std::vector<int>> nodes_;       // [piece]
  std::vector<std::vector<double>> weights_;  // [sample of a piece][node of a piece]
};

}  // namespace chladni
