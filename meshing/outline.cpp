#include "meshing/outline.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace chladni {
namespace {

Vec2 segment_vector(const Loop& loop, std::size_t segment) {
  const std::size_t count = loop.points.size();
  return loop.points[(segment + 1) % count] - loop.points[segment % count];
}

std::size_t before(const Loop& loop, std::size_t point) {
  return (point + loop.points.size() - 1) % loop.points.size();
}

double shorter_side(const Loop& loop, std::size_t point) {
  return std::min(norm(segment_vector(loop, before(loop, point))), norm(segment_vector(loop, point)));
}

// The points that must stay: wherever the condition changes or, failing that, one that is surely a corner.
std::vector<std::size_t> anchors(const Loop& loop) {
  std::vector<std::size_t> found;
  std::size_t farthest = 0;
  for (std::size_t i = 0; i < loop.points.size(); ++i) {
    if (loop.edges[i] != loop.edges[before(loop, i)]) found.push_back(i);
    if (norm(loop.points[i] - loop.points[0]) > norm(loop.points[farthest] - loop.points[0])) farthest = i;
  }
  if (found.empty()) found.push_back(farthest);
  return found;
}

bool are_disjoint(const std::vector<Loop>& loops, double gap) {
  for (std::size_t i = 0; i < loops.size(); ++i) {
    if (loops[i].points.size() < 3 || find_self_crossing(loops[i].points, gap)) return false;
    for (std::size_t j = 0; j < i; ++j) {
      if (find_crossing(loops[i].points, loops[j].points, gap)) return false;
    }
  }
  return true;
}

}  // namespace

Loop simplify_loop(const Loop& loop, double tolerance) {
  const std::size_t count = loop.points.size();
  std::vector<std::size_t> fixed = anchors(loop);
  fixed.push_back(fixed.front() + count);
  Loop simple;
  std::vector<double> lost_width;  // The area between each chord and the points it replaces, over its length.
  for (std::size_t run = 0; run + 1 < fixed.size(); ++run) {
    Polyline path;
    for (std::size_t i = fixed[run]; i <= fixed[run + 1]; ++i) path.push_back(loop.points[i % count]);
    const std::vector<std::size_t> kept = significant_points(path, tolerance);
    for (std::size_t i = 0; i + 1 < kept.size(); ++i) {
      const Polyline replaced(&path[kept[i]], &path[kept[i + 1]] + 1);
      simple.points.push_back(replaced.front());
      simple.edges.push_back(loop.edges[fixed[run]]);
      lost_width.push_back(signed_area(replaced) / norm(replaced.back() - replaced.front()));
    }
  }
  Loop widened = simple;
  for (std::size_t i = 0; i < simple.points.size(); ++i) {
    for (const std::size_t segment : {before(simple, i), i}) {
      widened.points[i] =
          widened.points[i] - (lost_width[segment] / 2) * left_of(unit(segment_vector(simple, segment)));
    }
  }
  return widened;
}

std::vector<Loop> simplify_loops(const std::vector<Loop>& loops) {
  // A narrow neck or slit can close at the usual tolerance.
  for (const double share : {5e-4, 5e-5, 5e-6}) {
    const double tolerance = share * breadth(loops.front().points);
    std::vector<Loop> simple;
    simple.reserve(loops.size());
    for (const Loop& loop : loops)
      simple.push_back(simplify_loop(loop, std::min(tolerance, 10 * share * breadth(loop.points))));
    if (are_disjoint(simple, tolerance / 10)) return simple;
  }
  return loops;
}

double turn_at(const Loop& loop, std::size_t point) {
  return turn(segment_vector(loop, before(loop, point)), segment_vector(loop, point));
}

bool is_on_curve(const Loop& loop, std::size_t point) {
  constexpr double kSharpestRad = 16 * pi / 180;
  const double angle = std::abs(turn_at(loop, point));
  return angle < kSharpestRad && angle * shorter_side(loop, point) / 8 < 0.005 * breadth(loop.points);
}

std::vector<std::string> blunt_corner_warnings(const Plate& plate, const std::string& file) {
  std::vector<std::string> warnings;
  for (const Loop& loop : simplify_loops(plate.loops)) {
    for (std::size_t point = 0; point < loop.points.size(); ++point) {
      const double degrees = std::abs(turn_at(loop, point)) * 180 / pi;
      if (!loop.edges[point].is_hinged() || is_on_curve(loop, point) || degrees > 40) continue;
      warnings.push_back(fmt::format(
          "{}: the hinged edge turns by {:.0f} degrees at ({:.4g}, {:.4g}), which counts as a corner and is "
          "much stiffer than a curve. If a curve is meant, trace it with more points",
          file, degrees, loop.points[point].x, loop.points[point].y));
      break;
    }
  }
  return warnings;
}

CurveOffset curve_offset(const Loop& loop, std::size_t segment, Vec2 place) {
  const Vec2 along = unit(segment_vector(loop, segment));
  double offset = 0;
  double slope = 0;
  for (const std::size_t point : {segment, (segment + 1) % loop.points.size()}) {
    const double reach = shorter_side(loop, point);
    const double x = norm(place - loop.points[point]) / reach;
    if (x >= 1 || !is_on_curve(loop, point)) continue;
    // A Hermite cubic that leaves the point along the mean of its two chords.
    const double start_slope = std::tan(turn_at(loop, point) / 2);
    offset += start_slope * reach * x * (1 - x) * (1 - x);
    slope += (point == segment ? 1 : -1) * start_slope * (1 - x) * (1 - 3 * x);
  }
  return {offset, unit(along - slope * left_of(along))};
}

}  // namespace chladni
