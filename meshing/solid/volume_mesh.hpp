#pragma once

#include <set>
#include <unordered_map>
#include <vector>

#include "meshing/solid/fill_volumes.hpp"
#include "model/tetrahedra.hpp"

namespace chladni {

/// Curved tetrahedra inside a curved surface. The surface stays as it is. The edges inside bend and are
/// reconnected, so that thin walls keep positive Jacobians with cells much longer than they are thick.
class VolumeMesh {
 public:
  VolumeMesh(const Facets& surface, FilledVolumes filled, double largest_m);

  void improve();

  /// For each invalid cell, the edge of the surface that is most to blame.
  [[nodiscard]] std::vector<EdgeKey> tangling_edges() const;

  /// With volumes for parts. `numbers` gets the node of each vertex.
  [[nodiscard]] Tetrahedra tetrahedra(std::vector<int>& numbers) const;

 private:
  struct Edge {
    Vec3 bulge{};
    bool is_on_surface = false;
  };
  using Cells = std::vector<StraightCell>;
  /// Cells to be replaced by those from an apex to the faces around them.
  struct Cavity {
    std::vector<int> cells;
    int apex = 0;
  };

  [[nodiscard]] Edge edge_at(EdgeKey edge) const;
  [[nodiscard]] CurvedTetrahedron shape_of(const StraightCell& cell) const;
  [[nodiscard]] double straight_quality(const StraightCell& cell) const;
  [[nodiscard]] bool is_sliver(const StraightCell& cell) const;
  [[nodiscard]] double worst_of(const Cells& cells) const;
  [[nodiscard]] std::vector<int> cells_with(std::span<const int> corners) const;
  [[nodiscard]] Cells cells_of(const std::vector<int>& numbers) const;
  [[nodiscard]] Cells star_of(const Cavity& cavity) const;
  [[nodiscard]] std::vector<Cavity> cavities_at(int cell) const;
  [[nodiscard]] std::set<EdgeKey> inner_edges(const Cells& cells) const;
  [[nodiscard]] double length(EdgeKey edge) const;

  void bend(EdgeKey edge, const Cells& cells);
  void move(int vertex, const Cells& cells);
  void settle(const Cells& cells, const std::set<EdgeKey>& edges, int vertex);
  bool reconnect(const Cavity& cavity, double least);
  bool split(EdgeKey edge, double least);
  void add(const StraightCell& cell);
  void mend(int cell);
  void smooth(const Cells& chosen);
  void split_long_edges();

  double largest_m_;
  int surface_vertices_;
  std::vector<Vec3> vertices_;
  Cells cells_;  // Those that are gone have no volume.
  std::vector<std::vector<int>> cells_at_;
  std::unordered_map<EdgeKey, Edge> edges_;  // But for straight ones inside.
  std::set<std::array<int, 3>> facets_;      // By their corners, ascending.
};

}  // namespace chladni
