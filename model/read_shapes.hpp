// Outlines, paths and thickness maps, written in the model or in a file beside it.
#pragma once

#include "model/entry.hpp"
#include "model/model.hpp"

namespace chladni {

/// What the two coordinates of a drawing are: x and y, or r and z.
enum class Axes { kPlane, kProfile };

/// An open path of two or more distinct points.
Polyline read_path(const Entry& entry, Axes axes = Axes::kPlane);

/// A simple closed polygon, turned anticlockwise or, for a hole, clockwise. `edge` is one condition or a list
/// with one for each segment as written; null means free.
Loop read_loop(const Entry& entry, const Entry* edge, bool is_hole, Axes axes = Axes::kPlane);

/// A thickness, height or width: positive and no more than `largest_m`.
double read_size(const Entry& entry, double largest_m);

ThicknessMap read_thickness(const Entry& entry, double largest_m);

}  // namespace chladni
