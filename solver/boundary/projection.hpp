// Carries a motion from the fine triangles of a body to the linear functions of a coarse mesh. It integrates
// over the fine ones, so the flux is kept exactly, and waves too short for the coarse mesh cancel.
#pragma once

#include <Eigen/SparseCore>
#include <vector>

#include "solver/boundary/coarsening.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// The integrals of the products of a mesh's linear functions.
Eigen::SparseMatrix<double> gram_matrix(const TriangleMesh& mesh);

class Projection {
 public:
  /// `pieces` is `fine` with some edges split, and `coarse` was made from it.
  Projection(const TriangleMesh& fine, const EditableMesh& pieces, const CoarseMesh& coarse);

  /// The integral of a motion, [fine triangle][corner], with each coarse function.
  [[nodiscard]] VectorXd moments(const std::vector<float>& motion) const;

 private:
  struct Overlap {
    int fine_triangle = 0;
    NodeTriple coarse_nodes{};
    Eigen::Matrix3f weights_m2 = Eigen::Matrix3f::Zero();  // [coarse corner][fine corner]
  };

  Index nodes_;
  std::vector<Overlap> overlaps_;
};

}  // namespace chladni
