// The boundary of a plate, made ready for meshing.
#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"

namespace chladni {

/// A loop without the points that lie within `tolerance` of a straight line. Its area and conditions are
/// kept.
Loop simplify_loop(const Loop& loop, double tolerance);

/// The loops without the points that lie within 0.05% of the plate's breadth of a straight line. A traced
/// outline would otherwise force a cell at each of its points. Areas and edge conditions are kept.
std::vector<Loop> simplify_loops(const std::vector<Loop>& loops);

/// The angle by which a loop turns left at one of its points.
double turn_at(const Loop& loop, std::size_t point);

/// Whether a point is one of many that trace a curve, and not a corner.
bool is_on_curve(const Loop& loop, std::size_t point);

/// A warning for each loop whose hinged corners are so blunt that they may be meant as a curve.
std::vector<std::string> blunt_corner_warnings(const Plate& plate, const std::string& file);

/// The smooth curve that a run of such points stands for, seen from a place on one of its chords.
struct CurveOffset {
  double outward_m = 0;
  Vec2 tangent;
};
CurveOffset curve_offset(const Loop& loop, std::size_t segment, Vec2 place);

}  // namespace chladni
