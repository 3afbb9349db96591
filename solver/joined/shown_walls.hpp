#pragma once

#include "body/plate/box_walls.hpp"
#include "solver/air/radiating_surface.hpp"

namespace chladni {

/// All of a box's closed surface but its top and the pistons in its holes.
BoxWalls shown_walls(const RadiatingSurface& box);

}  // namespace chladni
