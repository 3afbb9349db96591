#pragma once

#include <cstddef>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

/// Small patches that tile a plate, or the meridian of a solid, from which material could be taken.
struct Patches {
  Polyline centres;
  std::vector<double> areas_m2;  ///< Of a solid: the whole ring's.

  [[nodiscard]] std::size_t size() const { return centres.size(); }
};

/// From the relative change of an eigenvalue for a metre removed, to cents for a millimetre.
inline constexpr double kCentsPerMillimetre = 0.865617;

}  // namespace chladni
