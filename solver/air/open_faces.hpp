#pragma once

#include "solver/air/radiating_surface.hpp"

namespace chladni {

/// Without the faces that line sealed hollows, which the open air does not reach.
RadiatingSurface open_faces(const RadiatingSurface& surface);

}  // namespace chladni
