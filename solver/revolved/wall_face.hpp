#pragma once

#include <cstddef>
#include <vector>

#include "solver/revolved/circumferential_modes.hpp"

namespace chladni {

/// The face of a wall on which nodal circles are counted: the larger one, without the wall's blunt ends.
struct WallFace {
  std::vector<std::size_t> samples;  ///< Of the meridian, from the wider end.
  /// Hollow, about as tall as it is wide, with a wide mouth and a narrow crown. Its face ends at the
  /// shoulder.
  bool is_bell = false;
};

WallFace wall_face(const CircumferentialModes& modes, double thickness_m);

}  // namespace chladni
