// Shapes in a file beside the model: `"name"` or `{ file = "name", ... }`, for a table, a DXF or an SVG.
#pragma once

#include <string>
#include <vector>

#include "readers/toml/entry.hpp"

namespace chladni {

/// A wider shape is more likely in the wrong units.
inline constexpr double kWidestPlausibleM = 6;

/// What the two coordinates of a shape are: x and y, or r and z.
enum class Axes { kPlane, kProfile };
enum class Shape { kOpen, kClosed };

/// In metres: one open path, or one or more polygons with the largest first.
std::vector<Polyline> read_file_shapes(const Entry& entry, Axes axes, Shape shape);

/// The rows of a table of lengths, in metres, with a column for each list of names.
std::vector<std::vector<double>> read_length_rows(const Entry& entry,
                                                  const std::vector<std::vector<std::string>>& names);

}  // namespace chladni
