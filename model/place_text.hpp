#pragma once

#include <string>

#include "model/geometry.hpp"

namespace chladni {

/// "(12, 0, 3.5)", without digits that mean nothing in a body of this size.
std::string place_text(const Vec3& place, double size);

}  // namespace chladni
