// The dense problems that Eigen leaves to BLAS and LAPACK.
#pragma once

#include <Eigen/Core>

namespace chladni {

struct Eigenpairs {
  Eigen::VectorXd values;   ///< Ascending.
  Eigen::MatrixXd vectors;  ///< Orthonormal columns.
};

/// Reads the lower triangle.
Eigenpairs symmetric_eigenpairs(Eigen::MatrixXd matrix);

/// The pairs of `matrix` x = value `metric` x, orthonormal in `metric`, which must be positive definite.
Eigenpairs symmetric_eigenpairs(Eigen::MatrixXd matrix, Eigen::MatrixXd metric);

/// out = a b + keep * out, without the set-up that Eigen spends on each small product.
void multiply(const Eigen::Ref<const Eigen::MatrixXd>& a, const Eigen::Ref<const Eigen::MatrixXd>& b,
              double keep, Eigen::Ref<Eigen::MatrixXd> out);

/// Replaces `right` by the solutions. Throws std::runtime_error if the matrix is singular.
void solve_in_place(Eigen::MatrixXcd matrix, Eigen::MatrixXcd& right);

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
