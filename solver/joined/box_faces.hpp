// A box as the closed surface that the air outside meets.
#pragma once

#include "solver/plate/plate_faces.hpp"

namespace chladni {

/// How a box moves in one mode, outwards. What is empty stands still.
struct BoxMotion {
  std::vector<float> top{};     ///< [node of the top]
  std::vector<float> back{};    ///< [node of the back]
  std::vector<double> holes{};  ///< [hole]: the volume that leaves it.
};

/// The top with a piston in each hole, rigid sides, and the back. `back_plan` has no cells for a rigid back.
/// The frequencies are left to the caller.
RadiatingSurface box_surface(const Plate& top_plate, const Assembly& assembly, const Surface& top_plan,
                             const Surface& back_plan, std::function<BoxMotion(std::size_t mode)> motion);

}  // namespace chladni
