#pragma once

#include "model/geometry.hpp"

namespace chladni {

/// A map of the plane: where it takes the two unit vectors, and the origin.
struct Affine {
  Vec2 x{1, 0};
  Vec2 y{0, 1};
  Vec2 shift{};

  [[nodiscard]] Vec2 linear(Vec2 point) const { return point.x * x + point.y * y; }
  Vec2 operator()(Vec2 point) const { return linear(point) + shift; }
  Polyline operator()(Polyline points) const {
    for (Vec2& point : points) point = (*this)(point);
    return points;
  }
  /// This after another.
  Affine operator*(const Affine& first) const {
    return {linear(first.x), linear(first.y), (*this)(first.shift)};
  }

  static Affine moved(Vec2 by) { return {{1, 0}, {0, 1}, by}; }
  static Affine scaled(double along_x, double along_y) { return {{along_x, 0}, {0, along_y}}; }
  static Affine turned(double angle_rad) { return {rotate({1, 0}, angle_rad), rotate({0, 1}, angle_rad)}; }
};

}  // namespace chladni
