// The directions in which a body in free air has its directivity.
#pragma once

#include "solver/radiation/air_load.hpp"

namespace chladni {

inline constexpr int kSpherePolars = 37;
inline constexpr int kSphereAzimuths = 36;

/// Clenshaw and Curtis's weight for one of the rings that lie an even number of `steps` from pole to pole.
double ring_solid_angle(int ring, int steps);

/// With those angles, and with zeros for each mode.
AirLoad load_on_sphere(std::size_t modes);

}  // namespace chladni
