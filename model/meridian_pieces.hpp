// The geometry of a meridian, with r as x and z as y.
#pragma once

#include "chladni/meridian.hpp"
#include "model/geometry.hpp"

namespace chladni {

inline Vec2 start_of(const Meridian::Piece& piece) { return {piece.from_r, piece.from_z}; }
inline Vec2 end_of(const Meridian::Piece& piece) { return {piece.to_r, piece.to_z}; }
inline Vec2 outward(Vec2 from, Vec2 to) { return left_of(unit(from - to)); }
inline Vec2 outward(const Meridian::Piece& piece) { return outward(start_of(piece), end_of(piece)); }
inline Vec2 position_of(const Meridian& meridian, const Meridian::Place& place) {
  return mix(start_of(meridian.pieces[place.piece]), end_of(meridian.pieces[place.piece]), place.fraction);
}

/// A vector of the (r, z) plane, turned about the axis and added to an origin.
inline Vec3 turned(Vec2 vector, double angle_rad, const Vec3& origin = {}) {
  return {origin[0] + vector.x * std::cos(angle_rad), origin[1] + vector.x * std::sin(angle_rad),
          origin[2] + vector.y};
}

}  // namespace chladni
