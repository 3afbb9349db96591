// Outlines, paths and sizes, written in the model or in a table, a DXF or an SVG beside it.
#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"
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

/// An open path of two or more distinct points.
Polyline read_path(const Entry& entry, Axes axes = Axes::kPlane);

/// Simple closed polygons: one, or all of a drawing's with the largest first. Holes run clockwise, as do all
/// but the first. `edge` is one condition or a list with one for each segment as written; null means free.
std::vector<Loop> read_loops(const Entry& entry, const Entry* edge, bool are_holes, Axes axes = Axes::kPlane);

/// A thickness, height or width: positive and no more than `largest_m`.
double read_size(const Entry& entry, double largest_m);

}  // namespace chladni
