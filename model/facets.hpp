// Surfaces of triangles that bound volumes.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "model/bounds.hpp"

namespace chladni {

Bounds bounds_of(std::span<const Vec3> points);

/// The same number for an edge from either end.
using EdgeKey = std::uint64_t;
inline EdgeKey edge_key(int a, int b) {
  return static_cast<EdgeKey>(std::min(a, b)) << 32U | static_cast<EdgeKey>(std::max(a, b));
}
/// The lower number first.
inline std::array<int, 2> ends_of(EdgeKey edge) {
  return {static_cast<int>(edge >> 32U), static_cast<int>(edge & 0xFFFFFFFFU)};
}

/// The same corners for a face from either side.
inline std::array<int, 3> ascending(std::array<int, 3> corners) {
  std::ranges::sort(corners);
  return corners;
}

/// A quadratic triangle. A place on it is given by the barycentric coordinates of corners 1 and 2.
struct CurvedTriangle {
  std::array<Vec3, 3> corners{};
  /// How far the middle of the edge from each corner to the next lies from the middle of its chord.
  std::array<Vec3, 3> bulges{};

  [[nodiscard]] Vec3 at(Vec2 place) const;
  [[nodiscard]] std::array<Vec3, 2> tangents(Vec2 place) const;
  /// The cross product of the tangents.
  [[nodiscard]] Vec3 area_normal(Vec2 place) const;
  /// That of the flat triangle, which is twice its area long.
  [[nodiscard]] Vec3 flat_normal() const { return cross3(corners[1] - corners[0], corners[2] - corners[0]); }
  [[nodiscard]] Vec3 flat_at(Vec2 place) const {
    return corners[0] + place.x * (corners[1] - corners[0]) + place.y * (corners[2] - corners[0]);
  }
  [[nodiscard]] Vec3 centre() const { return flat_at({1.0 / 3, 1.0 / 3}); }
  [[nodiscard]] double longest_edge() const;
  /// The place on the flat triangle that is nearest to a point.
  [[nodiscard]] Vec2 flat_nearest(const Vec3& point) const;
};

struct TrianglePoint {
  Vec2 place;
  double weight = 0;
};

/// Dunavant's rule of degree 4. Its weights add up to 1/2.
inline constexpr std::array<TrianglePoint, 6> kSixPointRule{{
    {{0.445948490915965, 0.445948490915965}, 0.1116907948390055},
    {{0.445948490915965, 0.108103018168070}, 0.1116907948390055},
    {{0.108103018168070, 0.445948490915965}, 0.1116907948390055},
    {{0.091576213509771, 0.091576213509771}, 0.054975871827661},
    {{0.091576213509771, 0.816847572980459}, 0.054975871827661},
    {{0.816847572980459, 0.091576213509771}, 0.054975871827661},
}};

/// In place of a volume's number.
inline constexpr int kNoVolume = -1;

struct Facet {
  std::array<int, 3> corners{};  ///< Anticlockwise, seen from outside.
  int inside = 0;                ///< The volume behind it.
  int outside = kNoVolume;       ///< The volume before it, where two are glued.
  int face = 0;                  ///< The face of a CAD model, or the group of a mesh, that it is a part of.
};

/// The boundaries of some volumes. A facet between two of them is there once.
struct Facets {
  std::vector<Vec3> vertices;
  std::vector<Facet> facets;
  std::vector<std::array<Vec3, 3>> bulges{};  ///< For each facet, or empty if all are flat.

  [[nodiscard]] CurvedTriangle triangle(std::size_t facet) const;
  /// The size of each volume.
  [[nodiscard]] std::vector<double> volumes() const;
  [[nodiscard]] double outer_area() const;
  /// With the bulges of the edges.
  [[nodiscard]] Bounds curved_bounds() const;
  void scale(double factor);
  void drop_unused_vertices();
};

/// Which facets meet at each edge.
class FacetEdges {
 public:
  /// The edge of a facet from its corner `side` to the next.
  struct Use {
    EdgeKey edge = 0;
    int facet = 0;
    int side = 0;
  };

  explicit FacetEdges(std::span<const Facet> facets);

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::span<const Use> uses(std::size_t edge) const {
    return std::span(uses_).subspan(starts_[edge], starts_[edge + 1] - starts_[edge]);
  }
  [[nodiscard]] std::size_t edge_of(int facet, int side) const { return edges_[3 * facet + side]; }
  /// The other facet at an edge that has two, or else -1.
  [[nodiscard]] int across(int facet, int side) const;

 private:
  std::vector<Use> uses_;
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> edges_;
};

/// The middle of the edge that a facet uses.
Vec3 middle_of(const Facets& surface, const FacetEdges::Use& use);

}  // namespace chladni
