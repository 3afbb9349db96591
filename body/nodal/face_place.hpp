// Places on a surface of flat faces. A quadrilateral counts as two triangles.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

struct FacePlace {
  std::array<int, 3> nodes{};
  std::array<double, 3> weights{};  ///< Barycentric.

  [[nodiscard]] Vec3 interpolate(const std::vector<Vec3>& at_nodes) const {
    return weights[0] * at_nodes[nodes[0]] + weights[1] * at_nodes[nodes[1]] +
           weights[2] * at_nodes[nodes[2]];
  }
};

/// There must be a face.
FacePlace nearest_place(const std::vector<Vec3>& positions, const std::vector<std::array<int, 4>>& quads,
                        const Vec3& point);

/// So many places, each for an equal share of the area.
std::vector<FacePlace> spread_places(const std::vector<Vec3>& positions,
                                     const std::vector<std::array<int, 4>>& quads, std::size_t count);

}  // namespace chladni
