#pragma once

#include "readers/toml/shape_file.hpp"

namespace chladni {

/// The right half of the section that a file shows, as r and z in metres. May throw TooTangled.
Polyline read_file_profile(const ShapeFile& file);

}  // namespace chladni
