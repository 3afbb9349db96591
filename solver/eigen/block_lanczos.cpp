#include <Eigen/Cholesky>
#include <algorithm>
#include <optional>
#include <random>
#include <span>
#include <vector>

#include "solver/eigen/slice.hpp"

namespace chladni {
namespace {

using Square = Eigen::Matrix<double, kBlockWidth, kBlockWidth>;

// The rows times M, which is written into `scratch` unless it is the identity.
const VectorBlock& times_mass(const Pencil& pencil, const VectorBlock& rows, VectorBlock& scratch) {
  if (pencil.has_unit_mass()) return rows;
  scratch = times_sparse(rows, pencil.mass);
  return scratch;
}

// The M-orthonormal vectors so far, in groups. A group costs no memory until it is reached.
class Basis {
 public:
  explicit Basis(const Pencil& pencil) : pencil_(pencil) {}

  [[nodiscard]] Index count() const { return count_; }

  void append(const VectorBlock& block) {
    if (count_ % kGroup == 0) groups_.emplace_back(block.cols(), kGroup);
    groups_.back().set_columns(count_ % kGroup, block.transpose());
    count_ += kBlockWidth;
  }

  // Takes the components along the vectors from `first` on out of the block, and returns them.
  VectorBlock remove_from(VectorBlock& block, Index first) const {
    VectorBlock components = VectorBlock::Zero(kBlockWidth, count_);
    VectorBlock scratch;
    const VectorBlock& weighted = times_mass(pencil_, block, scratch);
    for (Index at = first; at < count_; at += part(at).count)
      groups_[at / kGroup].gather(part(at), weighted.data(), &components(0, at));
    add_to(block, -components, first);
    return components;
  }

  void add_to(VectorBlock& block, const VectorBlock& components, Index first) const {
    for (Index at = first; at < count_; at += part(at).count)
      groups_[at / kGroup].scatter(part(at), &components(0, at), block.data());
  }

 private:
  static constexpr Index kGroup = 8 * kBlockWidth;

  [[nodiscard]] PanelMatrix::Part part(Index from) const {
    return {from % kGroup, std::min(kGroup - from % kGroup, count_ - from)};
  }

  const Pencil& pencil_;
  Index count_ = 0;
  std::vector<PanelMatrix> groups_;
};

// Makes the rows M-orthonormal, and returns L with (rows before) = L (rows after). Empty if they are
// dependent.
std::optional<Square> orthonormalise(const Pencil& pencil, VectorBlock& rows) {
  // Pieces this small stay in the cache, and BLAS multiplies them without copying.
  constexpr Index kPiece = 128;
  VectorBlock scratch;
  const VectorBlock& weighted = times_mass(pencil, rows, scratch);
  Square gram = Square::Zero();
  for (Index at = 0; at < rows.cols(); at += kPiece) {
    const Index width = std::min(kPiece, rows.cols() - at);
    gram.noalias() += rows.middleCols(at, width) * weighted.middleCols(at, width).transpose();
  }
  const Eigen::LLT<Square> cholesky(gram);
  const Square lower = cholesky.matrixL();
  if (cholesky.info() != Eigen::Success || !lower.allFinite() ||
      !(lower.diagonal().minCoeff() > 1e-7 * lower.norm()))
    return std::nullopt;
  if (lower.isIdentity(1e-13)) return lower;
  const Square inverse = cholesky.matrixL().solve(Square::Identity());
  VectorBlock piece;
  for (Index at = 0; at < rows.cols(); at += kPiece) {
    piece = rows.middleCols(at, std::min(kPiece, rows.cols() - at));
    rows.middleCols(at, piece.cols()).noalias() = inverse * piece;
  }
  return lower;
}

VectorBlock random_rows(Index size) {
  std::minstd_rand generator(1);
  VectorBlock rows(kBlockWidth, size);
  for (double& value : std::span(rows.data(), rows.size()))
    value = static_cast<double>(generator()) / std::minstd_rand::max() - 0.5;
  return rows;
}

// The Ritz pairs that have converged to eigenvalues in the slice. `coupling` leads to the next block.
Eigenpairs converged_pairs(const MatrixXd& projected, const Square& coupling, double shift,
                           const Slice& slice) {
  const Eigenpairs ritz = symmetric_eigenpairs(projected);
  const VectorXd residuals = (coupling * ritz.vectors.bottomRows(kBlockWidth)).colwise().norm();
  const VectorXd values = shift + ritz.values.array().inverse();
  std::vector<Index> kept;
  for (Index i = 0; i < values.size(); ++i) {
    if (slice.holds(values[i]) && residuals[i] <= kResidualTolerance * std::abs(ritz.values[i]))
      kept.push_back(i);
  }
  std::ranges::sort(kept, {}, [&values](Index i) { return values[i]; });
  return {values(kept), ritz.vectors(Eigen::all, kept)};
}

MatrixXd ritz_vectors(const Basis& basis, const MatrixXd& combinations, VectorBlock& scratch) {
  MatrixXd vectors(scratch.cols(), combinations.cols());
  for (Index first = 0; first < vectors.cols(); first += kBlockWidth) {
    const Index count = std::min(kBlockWidth, vectors.cols() - first);
    VectorBlock components = VectorBlock::Zero(kBlockWidth, basis.count());
    components.topLeftCorner(count, combinations.rows()) = combinations.middleCols(first, count).transpose();
    scratch.setZero();
    basis.add_to(scratch, components, 0);
    for (Index row = 0; row < vectors.rows(); ++row)
      vectors.row(row).segment(first, count) = scratch.col(row).head(count);
  }
  return vectors;
}

}  // namespace

Eigenpairs block_lanczos(const ShiftedFactor& factor, const Slice& slice) {
  const Pencil& pencil = factor.pencil();
  const Index most_vectors = 5 * slice.count() + 200;
  const Index capacity =
      std::max<Index>(0, std::min(most_vectors, factor.size() - kBlockWidth) / kBlockWidth * kBlockWidth);
  Basis basis(pencil);
  MatrixXd projected = MatrixXd::Zero(capacity + kBlockWidth, capacity + kBlockWidth);
  VectorBlock next = random_rows(factor.size());
  Eigenpairs found;
  const bool started = orthonormalise(pencil, next).has_value();

  while (started && basis.count() < capacity && found.values.size() < slice.count()) {
    const Index newest = basis.count();
    basis.append(next);
    if (!pencil.has_unit_mass()) next = times_sparse(next, pencil.mass);
    factor.solve(next);
    // The recurrence removes the two latest blocks. A second pass over the whole basis removes the rounding.
    projected.block<kBlockWidth, kBlockWidth>(newest, newest) =
        basis.remove_from(next, std::max<Index>(0, newest - kBlockWidth)).rightCols<kBlockWidth>();
    const std::optional<Square> first = orthonormalise(pencil, next);
    basis.remove_from(next, 0);
    const std::optional<Square> second = orthonormalise(pencil, next);
    if (!first || !second) break;

    const Index used = basis.count();
    const Square coupling = (*first * *second).transpose();
    projected.block<kBlockWidth, kBlockWidth>(used, newest) = coupling;
    if (used >= std::min(capacity, 2 * slice.count() + 64)) {
      found = converged_pairs(projected.topLeftCorner(used, used), coupling, factor.shift(), slice);
    }
  }
  found.vectors = ritz_vectors(basis, found.vectors, next);
  return found;
}

}  // namespace chladni
