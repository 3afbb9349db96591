#include "readers/plans/geos.hpp"

#include <geos_c.h>
#include <algorithm>
#include <array>
#include <map>

#include "model/affine.hpp"

namespace chladni {
namespace {

GEOSContextHandle_t context() {
  thread_local const std::unique_ptr<GEOSContextHandle_HS, void (*)(GEOSContextHandle_t)> kContext(
      GEOS_init_r(), GEOS_finish_r);
  return kContext.get();
}

struct GeometryDeleter {
  void operator()(GEOSGeometry* geometry) const { GEOSGeom_destroy_r(context(), geometry); }
};
using Geometry = std::unique_ptr<GEOSGeometry, GeometryDeleter>;

Geometry owned(GEOSGeometry* geometry) {
  if (geometry == nullptr) throw TooTangled("their crossings cannot be worked out");
  return Geometry(geometry);
}

GEOSCoordSequence* sequence_of(const Polyline& points) {
  GEOSCoordSequence* sequence = GEOSCoordSeq_create_r(context(), static_cast<unsigned>(points.size()), 2);
  for (unsigned i = 0; i < points.size(); ++i)
    GEOSCoordSeq_setXY_r(context(), sequence, i, points[i].x, points[i].y);
  return sequence;
}

Geometry line_string(const Polyline& points) {
  return owned(GEOSGeom_createLineString_r(context(), sequence_of(points)));
}

Geometry multi_line(const std::vector<Polyline>& lines) {
  std::vector<GEOSGeometry*> parts;
  parts.reserve(lines.size());
  for (const Polyline& line : lines) parts.push_back(line_string(line).release());
  return owned(GEOSGeom_createCollection_r(context(), GEOS_MULTILINESTRING, parts.data(),
                                           static_cast<unsigned>(parts.size())));
}

Geometry area_of(Polyline polygon) {
  polygon.push_back(Vec2(polygon.front()));
  return owned(GEOSGeom_createPolygon_r(
      context(), owned(GEOSGeom_createLinearRing_r(context(), sequence_of(polygon))).release(), nullptr, 0));
}

std::vector<const GEOSGeometry*> parts_of(const Geometry& whole) {
  std::vector<const GEOSGeometry*> parts;
  for (int i = 0; i < GEOSGetNumGeometries_r(context(), whole.get()); ++i) {
    const GEOSGeometry* part = GEOSGetGeometryN_r(context(), whole.get(), i);
    if (GEOSisEmpty_r(context(), part) == 0) parts.push_back(part);
  }
  return parts;
}

Polyline points_of(const GEOSGeometry* line) {
  const GEOSCoordSequence* sequence = GEOSGeom_getCoordSeq_r(context(), line);
  unsigned count = 0;
  if (sequence != nullptr) GEOSCoordSeq_getSize_r(context(), sequence, &count);
  Polyline points(count);
  for (unsigned i = 0; i < count; ++i)
    GEOSCoordSeq_getXY_r(context(), sequence, i, &points[i].x, &points[i].y);
  return points;
}

// The outer rings of polygons, the largest first.
std::vector<Polyline> shells_of(const Geometry& polygons) {
  std::multimap<double, Polyline> by_area;
  for (const GEOSGeometry* polygon : parts_of(polygons)) {
    Polyline shell = points_of(GEOSGetExteriorRing_r(context(), polygon));
    shell.pop_back();
    by_area.emplace(-std::abs(signed_area(shell)), shell);
  }
  std::vector<Polyline> shells;
  for (auto& [area, shell] : by_area) shells.push_back(std::move(shell));
  return shells;
}

std::vector<Polyline> faces_of(const std::vector<Polyline>& noded) {
  const Geometry lines = multi_line(noded);
  const GEOSGeometry* input = lines.get();
  return shells_of(owned(GEOSPolygonize_r(context(), &input, 1)));
}

// GEOS cannot be stopped, so its work is counted first.
void refuse_crowding(const std::vector<Polyline>& lines, double grid) {
  constexpr std::size_t kMostMeetings = 300000;
  SegmentIndex index(lines);
  std::size_t meetings = 0;
  for (const SegmentIndex::Segment& one : index.segments()) {
    for (const SegmentIndex::Segment* other : index.in_box(bounding_box({one.from, one.to})))
      meetings += other > &one && segments_meet(one.from, one.to, other->from, other->to, grid) ? 1 : 0;
    if (meetings > kMostMeetings) throw TooTangled("they meet one another too often");
  }
}

}  // namespace

bool is_simple(const Polyline& line) { return GEOSisSimple_r(context(), line_string(line).get()) == 1; }

std::vector<Polyline> node_lines(const std::vector<Polyline>& lines, double grid) {
  refuse_crowding(lines, grid);
  const Geometry noded = owned(GEOSUnaryUnionPrec_r(context(), multi_line(lines).get(), grid));
  std::vector<Polyline> pieces;
  for (const GEOSGeometry* piece : parts_of(noded)) pieces.push_back(points_of(piece));
  return pieces;
}

// A side that borders only one face is on an outside.
std::vector<Polyline> outer_boundaries(const std::vector<Polyline>& noded) {
  std::map<std::array<double, 4>, int> uses;
  for (const Polyline& face : faces_of(noded)) {
    for (std::size_t i = 0; i < face.size(); ++i) {
      const Vec2 a = face[i];
      const Vec2 b = face[(i + 1) % face.size()];
      ++uses[std::min(std::array{a.x, a.y, b.x, b.y}, std::array{b.x, b.y, a.x, a.y})];
    }
  }
  std::vector<Polyline> sides;
  for (const auto& [ends, count] : uses) {
    if (count == 1) sides.push_back({{ends[0], ends[1]}, {ends[2], ends[3]}});
  }
  return faces_of(sides);
}

double inscribed_radius(const Polyline& polygon) {
  const Geometry radius =
      owned(GEOSMaximumInscribedCircle_r(context(), area_of(polygon).get(), 0.0025 * breadth(polygon)));
  return path_length(points_of(radius.get()));
}

Polyline swept_by_disc(const Polyline& polygon, double radius) {
  constexpr int kStepsInQuarter = 12;
  const std::vector<Polyline> centres =
      shells_of(owned(GEOSBuffer_r(context(), area_of(polygon).get(), -radius, kStepsInQuarter)));
  if (centres.empty()) return {};
  const std::vector<Polyline> swept =
      shells_of(owned(GEOSBuffer_r(context(), area_of(centres.front()).get(), radius, kStepsInQuarter)));
  return swept.empty() ? Polyline{} : swept.front();
}

Polyline convex_hull(const Polyline& points) {
  const Geometry hull = owned(GEOSConvexHull_r(context(), line_string(points).get()));
  if (GEOSGeomTypeId_r(context(), hull.get()) != GEOS_POLYGON) return {};
  Polyline corners = shells_of(hull).front();
  if (signed_area(corners) < 0) std::ranges::reverse(corners);
  return corners;
}

Polyline narrowest_rectangle(const Polyline& polygon) {
  const Geometry width = owned(GEOSMinimumWidth_r(context(), area_of(polygon).get()));
  const Polyline across = points_of(width.get());
  const double angle_rad = across.size() == 2 ? turn({0, 1}, across[1] - across[0]) : 0;
  const Box box = bounding_box(Affine::turned(-angle_rad)(polygon));
  return Affine::turned(angle_rad)(
      Polyline{box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}});
}

SegmentIndex::SegmentIndex(const std::vector<Polyline>& lines)
    : tree_(GEOSSTRtree_create_r(context(), 10),
            [](GEOSSTRtree* tree) { GEOSSTRtree_destroy_r(context(), tree); }) {
  for (std::size_t line = 0; line < lines.size(); ++line) {
    if (lines[line].size() == 1) segments_.push_back({lines[line][0], lines[line][0], line});
    for (std::size_t i = 1; i < lines[line].size(); ++i)
      segments_.push_back({lines[line][i - 1], lines[line][i], line});
  }
  for (Segment& segment : segments_)
    GEOSSTRtree_insert_r(context(), static_cast<GEOSSTRtree*>(tree_.get()),
                         line_string({segment.from, segment.to}).get(), &segment);
}

std::vector<const SegmentIndex::Segment*> SegmentIndex::in_box(const Box& box) {
  using Found = std::vector<const Segment*>;
  Found found;
  GEOSSTRtree_query_r(
      context(), static_cast<GEOSSTRtree*>(tree_.get()), line_string({box.low, box.high}).get(),
      [](void* segment, void* list) {
        static_cast<Found*>(list)->push_back(static_cast<const Segment*>(segment));
      },
      &found);
  if (found.size() > finds_left_) throw TooTangled("too many of them lie over one another");
  finds_left_ -= found.size();
  std::ranges::sort(found);
  return found;
}

std::vector<const SegmentIndex::Segment*> SegmentIndex::near(Vec2 point, double radius) {
  std::vector<const Segment*> found = in_box({point - Vec2{radius, radius}, point + Vec2{radius, radius}});
  std::erase_if(found, [&](const Segment* segment) {
    return distance_to_segment(segment->from, segment->to, point) > radius;
  });
  return found;
}

}  // namespace chladni
