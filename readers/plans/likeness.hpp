// What figures look like, alone and beside one another.
#pragma once

#include <cstddef>

#include "readers/plans/figures.hpp"

namespace chladni {

/// Points spaced evenly around a polygon.
Polyline points_around(const Polyline& polygon, std::size_t count);

bool boxes_meet(const Box& a, const Box& b);

/// With its sides along the axes, and perhaps with rounded corners.
bool is_rectangle(const Figure& figure);
/// A circle, or an ellipse along the axes.
bool is_oval(const Figure& figure);
bool is_circle(const Figure& figure);
/// Whether it takes a dozen sides to draw.
bool is_curved(const Figure& figure);
/// Whether it is what braces and dimensions happen to enclose between them.
bool is_accidental(const Figure& figure);
/// Whether it looks like a brace or a bridge on a body of this breadth: a long box, or a very long strip.
bool is_bar(const Figure& figure, double body_breadth);

/// Whether it has the size of a sheet of paper, or of a border 10 mm inside one.
bool is_sheet(const Figure& figure, double unit_m);

/// How a smaller figure lies to a larger one.
struct Nesting {
  bool is_within = false;  ///< Perhaps touching.
  double touching = 0;     ///< The share of its perimeter that lies on the other's.
  bool follows = false;    ///< Whether it runs all around just inside the other, as purfling does.
};
Nesting nesting_of(const Figure& inner, const Figure& outer);

}  // namespace chladni
