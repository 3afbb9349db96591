#include "solver/radiation/reflectors.hpp"

#include <algorithm>

namespace chladni {
namespace {

// The integral of exp(-r^2 / 2) / (2 pi) over the triangle of the origin, a and b, with the triangle's sign.
// By Green's theorem it is that of (1 - exp(-r^2 / 2)) / (2 pi) over the angle.
double gaussian_in_triangle(Vec2 a, Vec2 b) {
  constexpr double kReach = 4.5;  // Beyond it the Gaussian is nothing.
  const double length = norm(b - a);
  if (!(length > 0)) return 0;
  const Vec2 along = (1 / length) * (b - a);
  const double height = cross(a, along);
  const double first = std::max(dot(a, along), -kReach);
  const double last = std::min(dot(b, along), kReach);
  if (std::abs(height) > kReach || first >= last) return turn(a, b) / (2 * pi);
  const auto angle = [height](double place) { return std::atan2(place, std::abs(height)); };
  double sum = 0;
  if (length > last - first + 1e-9)
    sum = std::copysign(angle(dot(b, along)) - angle(last) + angle(first) - angle(dot(a, along)), height);
  const int pieces = 1 + static_cast<int>((last - first) / 2);
  const double step = (last - first) / pieces;
  for (int piece = 0; piece < pieces; ++piece) {
    for (const Vec2 gauss : kThreePointGauss) {
      const double place = first + (piece + gauss.x) * step;
      const double square = height * height + place * place + 1e-30;
      sum -= gauss.y * step * height * std::expm1(-square / 2) / square;
    }
  }
  return sum / (2 * pi);
}

}  // namespace

Screen::Screen(std::vector<Vec3> corners_m) : corners_m_(std::move(corners_m)) {
  for (std::size_t i = 2; i < corners_m_.size(); ++i)
    normal_ = normal_ + cross3(corners_m_[i - 1] - corners_m_[0], corners_m_[i] - corners_m_[0]);
  area_m2_ = norm3(normal_) / 2;
  normal_ = unit3(normal_);
}

Vec3 Screen::mirrored(const Vec3& point_m) const {
  return point_m - 2 * dot(point_m - corners_m_[0], normal_) * normal_;
}

double Screen::cover(const Vec3& from_m, const Vec3& to_m, double wavenumber) const {
  const double before_m = dot(from_m - corners_m_[0], normal_);
  const double after_m = dot(to_m - corners_m_[0], normal_);
  if (before_m * after_m >= 0) return 0;
  const double share = before_m / (before_m - after_m);
  const Vec3 crossing_m = from_m + share * (to_m - from_m);
  const Vec3 ray = unit3(to_m - from_m);
  const Vec3 first = unit3(cross3(ray, std::abs(ray[0]) < 0.7 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  const Vec3 second = cross3(ray, first);
  // The Gaussian's variance is d1 d2 / (d1 + d2) / k, for the distances before and after the screen.
  const double per_m = std::sqrt(wavenumber / (share * (1 - share) * norm3(to_m - from_m) + 1e-12));
  const auto seen = [&](const Vec3& corner_m) {
    return per_m * Vec2{dot(corner_m - crossing_m, first), dot(corner_m - crossing_m, second)};
  };
  double sum = 0;
  Vec2 last = seen(corners_m_.back());
  for (const Vec3& corner_m : corners_m_) {
    const Vec2 next = seen(corner_m);
    sum += gaussian_in_triangle(last, next);
    last = next;
  }
  return std::min(1.0, std::abs(sum));
}

Reflectors::Reflectors(const Air& air, std::optional<Screen> body)
    : floor_z_m_(air.floor_z_m), body_(std::move(body)) {
  if (air.lid) lid_.emplace(air.lid->corners_m);
  if (floor_z_m_) routes_.push_back(Route::kFloor);
  if (lid_) routes_.push_back(Route::kLid);
  if (lid_ && floor_z_m_) routes_.insert(routes_.end(), {Route::kLidThenFloor, Route::kFloorThenLid});
}

Vec3 Reflectors::in_floor(const Vec3& point_m) const {
  return {point_m[0], point_m[1], 2 * floor_z_m_.value() - point_m[2]};
}

Vec3 Reflectors::in_lid(const Vec3& point_m) const { return lid_.value().mirrored(point_m); }

Vec3 Reflectors::image(Route route, const Vec3& listener_m) const {
  switch (route) {
    case Route::kFloor:
      return in_floor(listener_m);
    case Route::kLid:
      return in_lid(listener_m);
    case Route::kLidThenFloor:
      return in_lid(in_floor(listener_m));
    case Route::kFloorThenLid:
      return in_floor(in_lid(listener_m));
    case Route::kDirect:
      break;
  }
  return listener_m;
}

// Each leg of a route lies on the straight line from an image of the source to one of the listener.
double Reflectors::gain(Route route, const Vec3& source_m, const Vec3& listener_m, double wavenumber) const {
  const auto on_lid = [&](const Vec3& from_m, const Vec3& to_m) {
    return lid_ ? lid_->cover(from_m, to_m, wavenumber) : 0;
  };
  const auto past_body = [&](const Vec3& from_m, const Vec3& to_m) {
    return body_ ? 1 - body_->cover(from_m, to_m, wavenumber) : 1;
  };
  const double first_leg = on_lid(source_m, image(route, listener_m));
  switch (route) {
    case Route::kFloor:
      return (1 - first_leg) * past_body(in_floor(source_m), listener_m) *
             (1 - on_lid(in_floor(source_m), listener_m));
    case Route::kLid:
      return first_leg * past_body(in_lid(source_m), listener_m);
    case Route::kLidThenFloor:
      return first_leg * past_body(in_lid(source_m), in_floor(listener_m)) *
             past_body(in_floor(in_lid(source_m)), listener_m);
    case Route::kFloorThenLid:
      return past_body(in_floor(source_m), in_lid(listener_m)) *
             on_lid(in_floor(source_m), in_lid(listener_m)) *
             past_body(in_lid(in_floor(source_m)), listener_m);
    case Route::kDirect:
      break;
  }
  return 1 - first_leg;
}

}  // namespace chladni
