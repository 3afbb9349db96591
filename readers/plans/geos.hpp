// What the search for figures asks of GEOS. All of it may throw TooTangled.
#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

/// The lines take more work than any plan should, or GEOS gave up on them.
class TooTangled : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Whether a line, open or closed, neither crosses nor touches itself.
bool is_simple(const Polyline& line);

/// The lines cut wherever they meet, without what is drawn twice. Their points move onto a grid of this step.
std::vector<Polyline> node_lines(const std::vector<Polyline>& lines, double grid);

/// The outside of each connected figure that such lines enclose, the largest first.
std::vector<Polyline> outer_boundaries(const std::vector<Polyline>& noded);

/// The radius of the largest disc in a polygon, to 1%.
double inscribed_radius(const Polyline& polygon);

/// The largest region that a disc sweeps as it moves within a polygon; empty if the disc does not fit.
Polyline swept_by_disc(const Polyline& polygon, double radius);

/// The four corners of the narrowest rectangle around a polygon, starting with a long side.
Polyline narrowest_rectangle(const Polyline& polygon);

/// Anticlockwise, or empty if the points lie on one line.
Polyline convex_hull(const Polyline& points);

/// Finds the segments of lines by their place. A line of one point counts as a segment without length.
class SegmentIndex {
 public:
  struct Segment {
    Vec2 from;
    Vec2 to;
    std::size_t line = 0;
  };

  explicit SegmentIndex(const std::vector<Polyline>& lines);

  [[nodiscard]] const std::vector<Segment>& segments() const { return segments_; }
  /// Those whose boxes meet this one, in order.
  std::vector<const Segment*> in_box(const Box& box);
  /// Those that come this near to a point, in order.
  std::vector<const Segment*> near(Vec2 point, double radius);

 private:
  std::vector<Segment> segments_;
  std::shared_ptr<void> tree_;
  std::size_t finds_left_ = 20000000;
};

}  // namespace chladni
