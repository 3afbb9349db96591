#pragma once

#include "model/geometry.hpp"

namespace chladni {

/// Rayleigh's conductivity of a hole in a thin wall, in metres: the air in it has an acoustic mass of the
/// density over this. It is that of the ellipse with the same area and perimeter, which suits round holes and
/// slits alike.
double conductivity_m(const Polyline& hole);

}  // namespace chladni
