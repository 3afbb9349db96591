#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

/// Open lines, joined where their ends meet. Lines that merely cross are not joined.
class Network {
 public:
  /// Connected lines without loose ends.
  struct Circuit {
    std::vector<Polyline> lines;
    bool is_ring = true;  ///< If so, it is given as one closed line.
  };

  /// Ends within `tolerance` are one. A line that is drawn twice counts once.
  Network(const std::vector<Polyline>& lines, double tolerance);

  [[nodiscard]] std::vector<Circuit> circuits() const;
  /// The lines that are in no circuit.
  [[nodiscard]] std::vector<Polyline> loose_lines() const;
  /// The lines joined up to each junction, or through it where they go straight on. A run has the direction
  /// of its longest line.
  [[nodiscard]] std::vector<Polyline> runs(bool through_junctions) const;
  /// The loops that lines make when they follow one another in the order given.
  [[nodiscard]] std::vector<Polyline> loops_in_order() const;

  // Each of the following returns whether it changed anything.

  /// Removes the three sides of a shallow box that hangs on a circuit, as a dimension's lines do.
  bool drop_brackets();
  /// Joins loose ends to what is within a few percent of the size of their lines.
  bool bridge_small_gaps(double drawing_size);
  /// Joins loose ends that point at one another, no farther apart than `widest`.
  bool bridge_facing_ends(double widest);
  /// Joins loose ends of the same lines, where the gap is a small part of the loop that it closes.
  bool bridge_own_ends();

 private:
  struct Edge {
    Polyline points;
    std::array<std::size_t, 2> nodes{};
  };
  struct Node {
    Vec2 at;
    std::vector<std::size_t> ends;  ///< End 2 i is the start of edge i, and end 2 i + 1 its finish.
  };
  class Components;

  void add_edge(Polyline points, std::size_t from, std::size_t to);
  void remove_edge(std::size_t edge);
  void prune();
  [[nodiscard]] std::size_t node_at(std::size_t end) const { return edges_[end / 2].nodes[end % 2]; }
  /// The direction in which a line leaves an end.
  [[nodiscard]] Vec2 heading(std::size_t end) const;
  /// The ends by which a run leaves each of its nodes.
  [[nodiscard]] std::vector<std::vector<std::size_t>> walks(bool through_junctions) const;
  [[nodiscard]] Polyline points_along(const std::vector<std::size_t>& walk) const;
  [[nodiscard]] std::vector<std::array<std::size_t, 2>> loose_pairs(Components& components) const;
  void bridge(std::size_t from, std::size_t to, Components& components);

  std::vector<Edge> edges_;  ///< A removed one has no points.
  std::vector<Node> nodes_;
};

/// The connected parts of a network, as they grow.
class Network::Components {
 public:
  explicit Components(const Network& network);

  std::size_t root(std::size_t node);
  void join(std::size_t a, std::size_t b);
  Box box(std::size_t node) { return boxes_[root(node)]; }
  double length(std::size_t node) { return lengths_[root(node)]; }

 private:
  std::vector<std::size_t> parents_;
  std::vector<Box> boxes_;
  std::vector<double> lengths_;
};

inline Box united(const Box& a, const Box& b) { return bounding_box({a.low, a.high, b.low, b.high}); }

}  // namespace chladni
