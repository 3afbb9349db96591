// The dense symmetric problems that Eigen leaves to LAPACK.
#pragma once

#include <Eigen/Core>

namespace chladni {

struct Eigenpairs {
  Eigen::VectorXd values;   ///< Ascending.
  Eigen::MatrixXd vectors;  ///< Orthonormal columns.
};

/// Reads the lower triangle.
Eigenpairs symmetric_eigenpairs(Eigen::MatrixXd matrix);

/// A symmetric matrix of blocks that are 1 x 1 or 2 x 2.
struct BlockDiagonal {
  Eigen::VectorXd diagonal;
  Eigen::VectorXd below;  ///< Not zero in the first column of a 2 x 2 block.

  /// Replaces `matrix` by `matrix` times this.
  void multiply(Eigen::Ref<Eigen::MatrixXd> matrix) const;
};

/// A^-1 = E' D^-1 E for a symmetric A that may be indefinite.
struct IndefiniteFactors {
  Eigen::MatrixXd eliminator;  ///< E, the inverse of a permuted unit triangle.
  BlockDiagonal inverse_pivots;
  Eigen::Index negative = 0;  ///< How many eigenvalues of A are below zero.
};

/// Reads the lower triangle. Throws std::runtime_error if the matrix is singular.
IndefiniteFactors factor_indefinite(Eigen::MatrixXd matrix);

}  // namespace chladni
