// Outlines, paths and sizes, written in the model or in a file beside it.
#pragma once

#include "model/model.hpp"
#include "readers/toml/entry.hpp"
#include "readers/toml/read_file_shapes.hpp"

namespace chladni {

/// An open path of two or more distinct points.
Polyline read_path(const Entry& entry, Axes axes = Axes::kPlane);

/// Simple closed polygons: one, or all of a drawing's with the largest first. Holes run clockwise, as do all
/// but the first. `edge` is one condition or a list with one for each segment as written; null means free.
std::vector<Loop> read_loops(const Entry& entry, const Entry* edge, bool are_holes, Axes axes = Axes::kPlane);

/// A thickness, height or width: positive and no more than `largest_m`.
double read_size(const Entry& entry, double largest_m);

}  // namespace chladni
