#include "solver/eigen/dense.hpp"

#define LAPACK_COMPLEX_CPP
#define HAVE_LAPACK_CONFIG_H
#include <cblas.h>
#include <lapacke.h>

#include <stdexcept>
#include <vector>

namespace chladni {

Eigenpairs symmetric_eigenpairs(MatrixXd matrix) {
  const int size = static_cast<int>(matrix.rows());
  VectorXd values(size);
  if (size > 0 && LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', size, matrix.data(), size, values.data()) != 0) {
    throw std::runtime_error("a dense eigenproblem did not converge");
  }
  return {std::move(values), std::move(matrix)};
}

Eigenpairs symmetric_eigenpairs(MatrixXd matrix, MatrixXd metric) {
  const int size = static_cast<int>(matrix.rows());
  VectorXd values(size);
  if (size > 0 && LAPACKE_dsygvd(LAPACK_COL_MAJOR, 1, 'V', 'L', size, matrix.data(), size, metric.data(),
                                 size, values.data()) != 0) {
    throw std::runtime_error("a dense eigenproblem is not definite");
  }
  return {std::move(values), std::move(matrix)};
}

void multiply(const Eigen::Ref<const MatrixXd>& a, const Eigen::Ref<const MatrixXd>& b, double keep,
              Eigen::Ref<MatrixXd> out) {
  const auto narrow = [](Index value) { return static_cast<int>(value); };
  if (out.size() == 0) return;
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, narrow(a.rows()), narrow(b.cols()), narrow(a.cols()),
              1, a.data(), std::max(narrow(a.rows()), narrow(a.outerStride())), b.data(),
              std::max(1, narrow(b.outerStride())), keep, out.data(), narrow(out.outerStride()));
}

void solve_in_place(Eigen::MatrixXcd matrix, Eigen::MatrixXcd& right) {
  const int size = static_cast<int>(matrix.rows());
  std::vector<int> swaps(size);
  if (LAPACKE_zgesv_work(LAPACK_COL_MAJOR, size, static_cast<int>(right.cols()), matrix.data(), size,
                         swaps.data(), right.data(), size) != 0) {
    throw std::runtime_error("a dense system is singular");
  }
}

IndefiniteFactors factor_indefinite(MatrixXd matrix) {
  constexpr int kPanelWidth = 32;
  const int size = static_cast<int>(matrix.rows());
  IndefiniteFactors factors;
  BlockDiagonal& pivots = factors.inverse_pivots;
  pivots.below.resize(size);
  std::vector<int> swaps(size);
  VectorXd work(size * kPanelWidth);
  // Rook pivoting bounds the entries of L, which is what makes its explicit inverse safe.
  if (LAPACKE_dsytrf_rk_work(LAPACK_COL_MAJOR, 'L', size, matrix.data(), size, pivots.below.data(),
                             swaps.data(), work.data(), size * kPanelWidth) != 0) {
    throw std::runtime_error("a shifted stiffness matrix is singular");
  }
  pivots.diagonal = matrix.diagonal();
  // A NaN would be counted as a positive pivot.
  if (!pivots.diagonal.allFinite() || !pivots.below.allFinite())
    throw std::runtime_error("a shifted stiffness matrix is not finite");
  for (int k = 0; k < size; ++k) {
    const double a = pivots.diagonal[k];
    if (swaps[k] > 0) {
      factors.negative += a < 0 ? 1 : 0;
      pivots.diagonal[k] = 1 / a;
      continue;
    }
    // A 2 x 2 pivot is chosen only when it is indefinite.
    const double determinant = a * pivots.diagonal[k + 1] - pivots.below[k] * pivots.below[k];
    ++factors.negative;
    pivots.diagonal[k] = pivots.diagonal[k + 1] / determinant;
    pivots.below[k] /= -determinant;
    pivots.diagonal[++k] = a / determinant;
  }
  LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'U', size, matrix.data(), size);
  matrix.triangularView<Eigen::StrictlyUpper>().setZero();
  matrix.diagonal().setOnes();
  for (int k = size - 1; k >= 0; --k) {
    if (std::abs(swaps[k]) - 1 != k) matrix.col(k).swap(matrix.col(std::abs(swaps[k]) - 1));
  }
  factors.eliminator = std::move(matrix);
  return factors;
}

}  // namespace chladni
