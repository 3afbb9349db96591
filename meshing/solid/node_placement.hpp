#pragma once

#include <vector>

#include "model/tetrahedra.hpp"

namespace chladni {

/// The least Bernstein coefficient of a cell's Jacobian, or its Jacobian with straight edges if that is less,
/// over that of a regular cell with such edges.
double cell_quality(const CurvedTetrahedron& cell);

/// The best shift of a node that some cells share. Their Jacobians are linear in it, and it minimises the sum
/// of their inverses, continued smoothly to negative values as by Escobar et al. (2003).
class NodePlacement {
 public:
  /// `node` is 0 to 3 for a corner, which takes its edges along, and 4 to 9 for the middle of an edge.
  void add_cell(const CurvedTetrahedron& cell, std::size_t node);

  /// A weak spring of about this length pulls the node towards the shift `rest`.
  [[nodiscard]] Vec3 best_shift(const Vec3& rest, double length) const;

 private:
  struct Term {
    double value = 0;
    Vec3 gradient{};
  };

  std::vector<Term> terms_;
};

}  // namespace chladni
