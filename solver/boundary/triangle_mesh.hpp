// Flat triangles in space, and the local changes that remesh them.
#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

using NodeTriple = std::array<int, 3>;
using NodePair = std::pair<int, int>;
using FlatTriangle = std::array<Vec3, 3>;
using CornerShares = std::array<double, 3>;  ///< Barycentric coordinates.

/// The normal times the area.
inline Vec3 vector_area(const FlatTriangle& facet) {
  return 0.5 * cross3(facet[1] - facet[0], facet[2] - facet[0]);
}
inline Vec3 point_of(const FlatTriangle& facet, const CornerShares& place) {
  return place[0] * facet[0] + place[1] * facet[1] + place[2] * facet[2];
}
inline Vec3 centroid_of(const FlatTriangle& facet) { return (1.0 / 3) * (facet[0] + facet[1] + facet[2]); }
double longest_side_m(const FlatTriangle& facet);
CornerShares nearest_place(const FlatTriangle& facet, const Vec3& point);

struct TriangleMesh {
  std::vector<Vec3> nodes_m;
  std::vector<NodeTriple> triangles;

  [[nodiscard]] FlatTriangle facet(std::size_t triangle) const {
    const NodeTriple& nodes = triangles[triangle];
    return {nodes_m[nodes[0]], nodes_m[nodes[1]], nodes_m[nodes[2]]};
  }
  [[nodiscard]] double area_m2() const;
  /// The lowest and the highest corner of the box around the triangles.
  [[nodiscard]] std::array<Vec3, 2> bounds_m() const;
  void append(const TriangleMesh& other);
};

/// A flat polygon in space, which need not be convex.
TriangleMesh polygon_mesh(const std::vector<Vec3>& corners_m);

/// A mesh that knows the triangles around each node. What is removed keeps its number.
class EditableMesh : public TriangleMesh {
 public:
  explicit EditableMesh(TriangleMesh mesh);

  [[nodiscard]] const std::vector<int>& fan(int node) const { return fans_[node]; }
  [[nodiscard]] bool has(int triangle, int node) const;
  [[nodiscard]] int opposite(int triangle, NodePair edge) const;
  /// Two inside a sheet, and one on its rim.
  [[nodiscard]] int triangles_at(NodePair edge) const;
  [[nodiscard]] std::vector<int> neighbours(int node) const;
  /// Each once, with the lower node first.
  [[nodiscard]] std::vector<NodePair> edges() const;
  /// [node]: whether it ends an edge that has only one triangle.
  [[nodiscard]] std::vector<bool> rim() const;
  [[nodiscard]] double length_m(NodePair edge) const {
    return norm3(nodes_m[edge.first] - nodes_m[edge.second]);
  }
  /// The triangle, of those that the mesh began with, that this one was split from.
  [[nodiscard]] int origin(std::size_t triangle) const { return origins_[triangle]; }

  /// Adds a node, at a fraction of the way from the first end.
  void split(NodePair edge, double fraction);
  void split_longer_than(double most_m);
  /// Merges the second node into the first.
  void collapse(NodePair edge, const Vec3& place_m);
  /// Exchanges the edge between two triangles for their other diagonal.
  void flip(NodePair edge, int one, int other);

  /// Without what was removed. `numbers` gets each node's new number, or -1.
  [[nodiscard]] TriangleMesh compact(std::vector<int>& numbers) const;

 private:
  void replace(int triangle, int node, int by);

  std::vector<std::vector<int>> fans_;
  std::vector<int> origins_;
};

}  // namespace chladni
