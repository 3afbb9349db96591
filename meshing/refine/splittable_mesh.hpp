#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "meshing/refine/curved_cells.hpp"

namespace chladni {

/// Tetrahedra that can be made finer. Splitting an edge splits every cell around it, so the mesh stays
/// conforming, and the halves fill their parent's curved shape exactly.
class SplittableMesh {
 public:
  using Edge = std::array<int, 2>;  ///< Its corners, ascending.

  explicit SplittableMesh(Tetrahedra mesh);

  /// Without its groups.
  [[nodiscard]] const Tetrahedra& cells() const { return mesh_; }
  [[nodiscard]] Tetrahedra finish() &&;

  /// At a fraction of the way from its first corner.
  void split(Edge edge, double fraction);

  /// Halves each cell so many times across its longest edge. Neighbours with longer edges are halved first,
  /// which keeps the cells well shaped (Rivara's longest-edge propagation).
  void bisect(const std::vector<int>& times);

  /// Halves cells in that way until no edge is longer.
  void limit_edges(double longest_m);

 private:
  struct Members {
    std::set<std::array<int, 3>> faces;
    std::set<Edge> edges;
    std::vector<int> corners;
  };

  [[nodiscard]] std::vector<std::size_t> cells_around(Edge edge) const;
  [[nodiscard]] Edge longest_edge(std::size_t cell) const;
  [[nodiscard]] Edge terminal_edge(std::size_t cell) const;
  void split_groups(Edge edge, int middle, const std::map<int, int>& spokes);

  Tetrahedra mesh_;
  std::vector<std::vector<std::size_t>> cells_at_;  // For each corner.
  std::vector<int> pending_;                        // For each cell, the bisections that it still needs.
  std::map<std::string, Members> groups_;
};

}  // namespace chladni
