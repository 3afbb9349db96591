#include "design/fit/inner_wall.hpp"

#include <algorithm>

namespace chladni {
namespace {

// From the lip to the first point at the least radius, one way round.
Polyline face_from(const Polyline& profile, std::size_t lip, std::size_t step) {
  const Box box = bounding_box(profile);
  Polyline face{profile[lip]};
  for (std::size_t i = lip; face.back().x > box.low.x + 1e-4 * box.diagonal();)
    face.push_back(profile[i = (i + step) % profile.size()]);
  return face;
}

}  // namespace

std::optional<InnerWall> InnerWall::find(const Polyline& drawn) {
  const Box box = bounding_box(drawn);
  if (box.low.x > 0.65 * box.high.x) return std::nullopt;
  std::size_t lip = std::ranges::max_element(drawn, {}, &Vec2::x) - drawn.begin();
  const double crown_z = face_from(drawn, lip, 1).back().y;
  for (std::size_t i = 0; i < drawn.size(); ++i) {
    if (drawn[i].x > 0.97 * box.high.x && std::abs(drawn[i].y - crown_z) > std::abs(drawn[lip].y - crown_z))
      lip = i;
  }
  Polyline outer = face_from(drawn, lip, 1);
  Polyline inner = face_from(drawn, lip, drawn.size() - 1);
  InnerWall wall;
  if (std::abs(outer.back().y - drawn[lip].y) < std::abs(inner.back().y - drawn[lip].y)) {
    std::swap(outer, inner);
    wall.sense_ = -1;
  }
  if (std::abs(inner.back().y - drawn[lip].y) < 0.2 * box.high.x) return std::nullopt;
  wall.fixed_ = simplified(outer, 1e-4 * box.diagonal());
  inner = simplified(inner, 2e-4 * box.diagonal());
  std::ranges::reverse(inner);
  const double length_m = path_length(inner);
  double done_m = 0;
  for (std::size_t i = 1; i < inner.size(); ++i) {
    const double side_m = norm(inner[i] - inner[i - 1]);
    const int steps = static_cast<int>(std::ceil(side_m / length_m * 3 * kKnots));
    for (int step = 0; step < steps; ++step) {
      const Vec2 point = mix(inner[i - 1], inner[i], 1.0 * step / steps);
      Vec2 outside = point_along(outer, fraction_along(outer, point));
      if (wall.inner_.empty()) outside.x = point.x;
      wall.inner_.push_back(
          {outside, point - outside, (1 - (done_m + side_m * step / steps) / length_m) * (kKnots - 1)});
    }
    done_m += side_m;
  }
  return wall;
}

double InnerWall::weight(const Inner& point, std::size_t knot) {
  const double apart = std::abs(point.station - static_cast<double>(knot));
  return apart < 2 ? std::pow(std::cos(pi / 4 * apart), 2) / 2 : 0;
}

Vec2 InnerWall::moved(const Inner& point, std::span<const double> logs) {
  double sum = 0;
  for (std::size_t knot = 0; knot < kKnots; ++knot) sum += weight(point, knot) * logs[knot];
  return point.outside + std::exp(sum) * point.thickness;
}

Polyline InnerWall::profile(std::span<const double> logs) const {
  Polyline points = fixed_;
  for (const Inner& point : inner_) points.push_back(moved(point, logs));
  for (Vec2& point : points) point.x = std::max(point.x, 0.0);
  return points;
}

std::vector<double> InnerWall::growth(std::span<const double> logs, Vec2 point) const {
  const Polyline points = profile(logs);
  const auto end_of = [&points](std::size_t side) { return points[(side + 1) % points.size()]; };
  std::size_t side = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (distance_to_segment(points[i], end_of(i), point) <
        distance_to_segment(points[side], end_of(side), point))
      side = i;
  }
  std::vector<double> growths(kKnots);
  const double fraction = nearest_fraction(points[side], end_of(side), point);
  const Vec2 normal = sense_ * left_of(unit(points[side] - end_of(side)));
  for (const std::size_t end : {side, side + 1}) {
    if (end < fixed_.size() || end >= points.size()) continue;
    const Inner& own = inner_[end - fixed_.size()];
    for (std::size_t knot = 0; knot < kKnots; ++knot)
      growths[knot] += (end == side ? 1 - fraction : fraction) * weight(own, knot) *
                       dot(normal, points[end] - own.outside);
  }
  return growths;
}

}  // namespace chladni
