#pragma once

#include <string>

#include "model/model.hpp"

namespace chladni {

/// In a line, such as "free; a floor at z = -0.8 m".
std::string describe_air(const Air& air);

}  // namespace chladni
