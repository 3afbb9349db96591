#pragma once

#include <optional>
#include <vector>

#include "meshing/solid/surface_guide.hpp"

namespace chladni {

/// Curved triangles on a solid's surface. They start as its facets, and change by local operations, each of
/// which is made only if its triangles still follow the guide.
class SurfaceMesh {
 public:
  /// It refers to the guide.
  SurfaceMesh(const SurfaceGuide& guide, double largest_m);

  /// Towards the fewest well-shaped triangles with no edge over the largest size.
  void remesh();
  /// Halves these edges, and mends the triangles' shapes.
  void refine(const std::vector<EdgeKey>& edges);

  /// The vertices keep their numbers, so some are in no facet.
  [[nodiscard]] Facets facets() const;

 private:
  struct Triangle {
    std::array<int, 3> corners{};
    int patch = 0;
    Vec3 facing{};  // The guide's normal near it.
    std::array<Vec3, 3> bulges{};
    double misfit = 0;   // Over what is allowed.
    double quality = 0;  // 1 if it is equilateral, and negative if it is folded.
    bool is_alive = true;
  };
  struct Vertex {
    Vec3 at{};
    bool is_corner = false;
    bool is_on_curve = false;
    std::vector<int> triangles{};
    int changed = 0;  // The last pass in which one of its triangles was made.
  };
  struct Change {
    std::vector<int> removed;
    std::vector<Triangle> added{};
    std::vector<std::pair<EdgeKey, int>> curve_edges{};  // The new ones.
  };
  struct Limits {
    double quality = 0;
    double misfit = 0;
  };

  [[nodiscard]] std::vector<int> triangles_at(EdgeKey edge) const;
  [[nodiscard]] std::vector<int> neighbours(int vertex) const;
  [[nodiscard]] double length(EdgeKey edge) const;
  [[nodiscard]] std::vector<EdgeKey> edges_by_length() const;
  [[nodiscard]] bool is_settled(int vertex) const { return vertices_[vertex].changed < pass_ - 1; }
  [[nodiscard]] CurvedTriangle shape_of(const Triangle& triangle) const;
  [[nodiscard]] std::optional<int> curve_of(EdgeKey edge, const Change& change) const;
  [[nodiscard]] Limits worst_of(const std::vector<int>& triangles) const;

  [[nodiscard]] double quality_of(const Triangle& triangle) const;
  [[nodiscard]] std::optional<Vec3> bulge_of(EdgeKey edge, std::size_t added, const Change& change) const;
  void measure(Triangle& triangle, const Change& change, double most_misfit) const;
  bool attempt(Change change, Limits limits);
  void add(const Triangle& triangle);
  [[nodiscard]] Change replacing(int vertex, int by) const;

  bool collapse(int from, int to);
  bool split(EdgeKey edge);
  bool flip(EdgeKey edge);
  void relax(int vertex);

  void split_long_edges();
  void split_misfits();
  void improve_shapes();
  [[nodiscard]] std::unordered_map<EdgeKey, Vec3> volume_corrections() const;

  const SurfaceGuide& guide_;
  double largest_m_;
  std::vector<Vertex> vertices_;
  std::vector<Triangle> triangles_;
  std::vector<int> vacant_;
  SurfaceGuide::Curves curves_;  // With edges that are gone, whose vertices are never used again.
  int pass_ = 0;
};

}  // namespace chladni
