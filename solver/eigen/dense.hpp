// The dense problems that Eigen leaves to BLAS and LAPACK.
#pragma once

#include "solver/matrices.hpp"

namespace chladni {

struct Eigenpairs {
  VectorXd values;   ///< Ascending.
  MatrixXd vectors;  ///< Columns, orthonormal in the mass if there is one.
};

/// Reads the lower triangle.
Eigenpairs symmetric_eigenpairs(MatrixXd matrix);

/// The pairs of `matrix` x = value `metric` x, orthonormal in `metric`, which must be positive definite.
Eigenpairs symmetric_eigenpairs(MatrixXd matrix, MatrixXd metric);

/// out = a b + keep * out, without the set-up that Eigen spends on each small product.
void multiply(const Eigen::Ref<const MatrixXd>& a, const Eigen::Ref<const MatrixXd>& b, double keep,
              Eigen::Ref<MatrixXd> out);

/// Replaces `right` by the solutions. Throws std::runtime_error if the matrix is singular.
void solve_in_place(Eigen::MatrixXcd matrix, Eigen::MatrixXcd& right);

/// A symmetric matrix of blocks that are 1 x 1 or 2 x 2.
struct BlockDiagonal {
  VectorXd diagonal;
  VectorXd below;  ///< Not zero in the first column of a 2 x 2 block.

  /// Replaces the first columns of `matrix` by their product with this.
  template <typename Matrix>
  void multiply(Matrix& matrix) const {
    for (Index k = 0; k < diagonal.size(); ++k) {
      if (below[k] == 0) {
        matrix.col(k) *= diagonal[k];
        continue;
      }
      for (Index row = 0; row < matrix.rows(); ++row) {
        const double first = matrix(row, k);
        matrix(row, k) = diagonal[k] * first + below[k] * matrix(row, k + 1);
        matrix(row, k + 1) = below[k] * first + diagonal[k + 1] * matrix(row, k + 1);
      }
      ++k;
    }
  }
};

/// A^-1 = E' D^-1 E for a symmetric A that may be indefinite.
struct IndefiniteFactors {
  MatrixXd eliminator;  ///< E, the inverse of a permuted unit triangle.
  BlockDiagonal inverse_pivots;
  Index negative = 0;  ///< How many eigenvalues of A are below zero.
};

/// Reads the lower triangle. Throws std::runtime_error if the matrix is singular.
IndefiniteFactors factor_indefinite(MatrixXd matrix);

}  // namespace chladni
