// The key `mirror` of a shape in a file.
#pragma once

#include <optional>

#include "readers/plans/figures.hpp"
#include "readers/toml/shape_file.hpp"

namespace chladni {

/// The line that the key gives by two points on it.
std::optional<MirrorLine> stated_mirror(const ShapeFile& file);

/// The line in which the likeliest figure of a plan is to be mirrored, if the key is true or a centre line
/// says so.
std::optional<MirrorLine> found_mirror(const ShapeFile& file, const Plan& plan);

/// That of holes or ribs, which is the outline's unless they say otherwise.
std::optional<MirrorLine> part_mirror(const ShapeFile& file);

}  // namespace chladni
