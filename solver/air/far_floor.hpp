// A floor so far below a body that its echo hardly acts on the body. Its image can then be added afterwards,
// which spares the boundary elements the many frequencies that a long echo would need.
#pragma once

#include "solver/air/radiate.hpp"

namespace chladni {

/// The body's height over such a floor, or nothing if there is none.
std::optional<double> height_over_far_floor_m(const RadiatingSurface& surface, const Air& air);

/// Each listener, followed by its image.
std::vector<AirPoint> with_floor_images(const std::vector<AirPoint>& listeners, double floor_z_m);

/// From the radiation without the floor, to those listeners and their images.
Radiation over_far_floor(Radiation free, const std::vector<AirPoint>& listeners, const Air& air,
                         double height_m);

}  // namespace chladni
