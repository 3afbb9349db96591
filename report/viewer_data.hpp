#pragma once

#include <cstddef>
#include <string>

#include "exporter/database/read_modes.hpp"

namespace chladni {

/// What viewer.js draws, as JSON that holds no text of the user's. Shapes are sampled to fit about `bytes`.
std::string viewer_data(const Contents& contents, std::size_t bytes);

}  // namespace chladni
