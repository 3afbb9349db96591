#pragma once

#include <cstddef>
#include <vector>

#include "model/geometry.hpp"
#include "runtime/loader/archive.hpp"

namespace chladni {

/// Small patches that tile a plate, or the meridian of a solid, from which material could be taken.
struct Patches {
  Polyline centres;
  std::vector<double> areas_m2;  ///< Of a solid: the whole ring's.

  [[nodiscard]] std::size_t size() const { return centres.size(); }
};

/// Where to take material off to move each mode.
struct RemovalMap {
  Patches patches;
  std::vector<float> cents;  ///< [mode][patch]: the change for a millimetre off there.

  /// The group /removal of the database, which format 1 lacks.
  void transfer(Archive& archive, std::size_t modes) {
    if (!archive.has("/removal", patches.size() > 0)) return;
    archive.rows("/removal/centre", {kAny, 2}, "m", "x and y, or r and z, of each patch", patches.centres);
    archive.array("/removal/area", {patches.size()}, "m^2", "Of each patch", &patches.areas_m2);
    archive.array("/removal/cents", {modes, patches.size()}, "cent/mm",
                  "[mode, patch]: the change of pitch in vacuum as the patch is thinned", &cents);
  }
};

/// From the relative change of an eigenvalue for a metre removed, to cents for a millimetre.
inline constexpr double kCentsPerMillimetre = 0.865617;

}  // namespace chladni
