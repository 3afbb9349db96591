#include <Eigen/Cholesky>
#include <algorithm>
#include <optional>
#include <random>
#include <vector>

#include "solver/eigen/slice.hpp"

namespace chladni {
namespace {

using Eigen::Index;

// Wide enough for matrix products to run near full speed; a wider block needs a larger basis.
constexpr Index kBlock = 16;
// The residual, relative to the eigenvalue of the inverse. The error of an eigenvalue goes as its square.
constexpr double kTolerance = 1e-6;

// Makes the rows orthonormal, and returns L with (rows before) = L (rows after). Empty if they are dependent.
std::optional<Eigen::MatrixXd> orthonormalise(Eigen::MatrixXd& rows, Eigen::MatrixXd& spare) {
  const Eigen::LLT<Eigen::MatrixXd> cholesky(rows * rows.transpose());
  const Eigen::MatrixXd lower = cholesky.matrixL();
  if (cholesky.info() != Eigen::Success || !(lower.diagonal().minCoeff() > 1e-7 * lower.norm())) return std::nullopt;
  spare.noalias() = cholesky.matrixL().solve(Eigen::MatrixXd::Identity(kBlock, kBlock)) * rows;
  rows.swap(spare);
  return lower;
}

Eigen::MatrixXd random_rows(Index size) {
  std::minstd_rand generator(1);
  Eigen::MatrixXd rows(kBlock, size);
  for (double& value : rows.reshaped()) value = static_cast<double>(generator()) / std::minstd_rand::max() - 0.5;
  return rows;
}

// The Ritz pairs that have converged to eigenvalues in the slice. `coupling` leads to the next block.
Eigenpairs converged_pairs(const Eigen::MatrixXd& projected, const Eigen::MatrixXd& coupling, double shift,
                           const Slice& slice) {
  const Eigenpairs ritz = symmetric_eigenpairs(projected);
  const Eigen::VectorXd residuals = (coupling * ritz.vectors.bottomRows(kBlock)).colwise().norm();
  const Eigen::VectorXd values = shift + ritz.values.array().inverse();
  std::vector<Index> kept;
  for (Index i = 0; i < values.size(); ++i) {
    if (values[i] >= slice.low && values[i] < slice.high && residuals[i] <= kTolerance * std::abs(ritz.values[i])) {
      kept.push_back(i);
    }
  }
  std::ranges::sort(kept, {}, [&values](Index i) { return values[i]; });
  return {values(kept), ritz.vectors(Eigen::all, kept)};
}

}  // namespace

Eigenpairs block_lanczos(const ShiftedFactor& factor, const Slice& slice, Index most_vectors) {
  const Index size = factor.size();
  const Index capacity = std::min(most_vectors, size - kBlock) / kBlock * kBlock;
  // Pages of the basis that are never reached cost no memory.
  Eigen::MatrixXd basis(size, std::max<Index>(capacity, 0));
  Eigen::MatrixXd projected = Eigen::MatrixXd::Zero(basis.cols() + kBlock, basis.cols() + kBlock);
  Eigen::MatrixXd spare;
  Eigen::MatrixXd next = random_rows(size);
  Eigenpairs found;
  bool independent = orthonormalise(next, spare).has_value();

  for (Index used = 0; independent && used < capacity && found.values.size() < slice.count();) {
    const Index newest = used;
    basis.middleCols(newest, kBlock) = next.transpose();
    used += kBlock;
    factor.solve_rows(next);

    // The recurrence removes the two latest blocks. A second pass over the whole basis removes the rounding.
    const Index recent = std::min(used, 2 * kBlock);
    const Eigen::MatrixXd local = next * basis.middleCols(used - recent, recent);
    next.noalias() -= local * basis.middleCols(used - recent, recent).transpose();
    projected.block(newest, newest, kBlock, kBlock) = local.rightCols(kBlock);
    const std::optional<Eigen::MatrixXd> first = orthonormalise(next, spare);
    const Eigen::MatrixXd leak = next * basis.leftCols(used);
    next.noalias() -= leak * basis.leftCols(used).transpose();
    const std::optional<Eigen::MatrixXd> second = orthonormalise(next, spare);
    independent = first && second;
    if (!first || !second) break;

    const Eigen::MatrixXd coupling = (*first * *second).transpose();
    projected.block(used, newest, kBlock, kBlock) = coupling;
    if (used >= std::min(capacity, 2 * slice.count())) {
      found = converged_pairs(projected.topLeftCorner(used, used), coupling, factor.shift(), slice);
    }
  }
  found.vectors = basis.leftCols(found.vectors.rows()) * found.vectors;
  return found;
}

}  // namespace chladni
