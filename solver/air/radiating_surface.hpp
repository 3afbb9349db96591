#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

/// All that the air knows of a body: flat triangles, fine enough to carry the shapes of its modes.
struct RadiatingSurface {
  std::vector<Vec3> nodes_m;
  /// Anticlockwise as seen from the air, and neighbours share their nodes. They enclose the body, unless it
  /// is thin.
  std::vector<std::array<int, 3>> triangles;
  bool is_thin = false;  ///< Whether it is a sheet with air on both sides.

  std::vector<double> frequency_hz;  ///< Of each mode in vacuum. Rigid modes come first, at 0.
  /// [triangle][corner]: a mass-normalised mode's displacement along the outward normal, 1/sqrt(kg). Safe to
  /// call from several threads.
  std::function<std::vector<float>(std::size_t mode)> normal_shape;
};

}  // namespace chladni
