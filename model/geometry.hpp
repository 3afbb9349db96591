// Points, polylines and polygons in the plane, and points in space.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

namespace chladni {

using std::numbers::pi;

struct Vec2 {
  double x = 0;
  double y = 0;
  bool operator==(const Vec2&) const = default;
};

inline Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
inline Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
inline Vec2 operator*(double factor, Vec2 a) { return {factor * a.x, factor * a.y}; }
inline double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
inline double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
inline double norm(Vec2 a) { return std::sqrt(dot(a, a)); }
inline Vec2 unit(Vec2 a) { return (1 / norm(a)) * a; }
inline Vec2 left_of(Vec2 a) { return {-a.y, a.x}; }
inline Vec2 mix(Vec2 a, Vec2 b, double fraction) { return a + fraction * (b - a); }
inline Vec2 rotate(Vec2 a, double angle_rad) {
  return std::cos(angle_rad) * a + std::sin(angle_rad) * left_of(a);
}
/// The signed angle from direction a to direction b, in radians.
inline double turn(Vec2 a, Vec2 b) { return std::atan2(cross(a, b), dot(a, b)); }

using Vec3 = std::array<double, 3>;

inline Vec3 operator+(const Vec3& a, const Vec3& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Vec3 operator-(const Vec3& a, const Vec3& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
inline Vec3 operator*(double factor, const Vec3& a) { return {factor * a[0], factor * a[1], factor * a[2]}; }
inline double dot(const Vec3& a, const Vec3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
// In space these have names of their own, since a list in braces would fit either kind of vector.
inline Vec3 cross3(const Vec3& a, const Vec3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double norm3(const Vec3& a) { return std::sqrt(dot(a, a)); }
inline Vec3 unit3(const Vec3& a) { return (1 / norm3(a)) * a; }
inline double distance(const Vec3& a, const Vec3& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/// Gauss's places on [0, 1] as x, and their weights as y.
inline constexpr std::array<Vec2, 3> kThreePointGauss{
    {{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}};

/// An open path or, without repeating its first point, a closed one.
using Polyline = std::vector<Vec2>;

struct Box {
  Vec2 low;
  Vec2 high;
  [[nodiscard]] double diagonal() const { return norm(high - low); }
};

Box bounding_box(const Polyline& points);
/// Positive for an anticlockwise polygon.
double signed_area(const Polyline& polygon);
double path_length(const Polyline& path);
double perimeter(const Polyline& polygon);
/// 4 area / perimeter: the side of a square, the diameter of a disc, twice the width of a strip.
double breadth(const Polyline& polygon);
bool contains(const Polyline& polygon, Vec2 point);
/// How far along a to b, from 0 to 1, the nearest point lies.
double nearest_fraction(Vec2 a, Vec2 b, Vec2 point);
double distance_to_segment(Vec2 a, Vec2 b, Vec2 point);
double distance_to_boundary(const Polyline& polygon, Vec2 point);
/// The point at a fraction of an open path's length.
Vec2 point_along(const Polyline& path, double fraction);
/// The fraction of an open path's length at which it is nearest to a point.
double fraction_along(const Polyline& path, Vec2 point);
/// Whether two segments cross, or come within `gap` of each other.
bool segments_meet(Vec2 a, Vec2 b, Vec2 c, Vec2 d, double gap);

using SegmentPair = std::pair<std::size_t, std::size_t>;
/// Two segments of a polygon that cross, touch or fold back on each other.
std::optional<SegmentPair> find_self_crossing(const Polyline& polygon, double gap);
/// A segment of each polygon, where the two cross or touch.
std::optional<SegmentPair> find_crossing(const Polyline& first, const Polyline& second, double gap);

/// The indices of the points of an open path that Douglas-Peucker simplification keeps, ends included.
std::vector<std::size_t> significant_points(const Polyline& path, double tolerance);

/// Those points.
Polyline simplified(const Polyline& path, double tolerance);

}  // namespace chladni
