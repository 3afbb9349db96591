#pragma once

#include <array>
#include <vector>

#include "body/shapes.hpp"

namespace chladni {

/// The sides and the back of a sound box, as they are shown under its top. Empty for a plate alone.
struct BoxWalls {
  std::vector<Vec3> nodes_m;
  std::vector<std::array<int, 3>> triangles;  ///< Anticlockwise from outside.
  std::vector<float> shape;                   ///< [mode][node], along z, 1/sqrt(kg).

  /// The group /box of the database.
  void transfer(Archive& archive, std::size_t modes);
  /// The top with these walls. It refers to them.
  [[nodiscard]] SurfaceMesh joined_to(SurfaceMesh top) const;
};

}  // namespace chladni
