#include "solver/eigen/shifted_factor.hpp"

#include <algorithm>

namespace chladni {
namespace {

using Eigen::Index;

struct OpenFront {
  const Front* front = nullptr;
  Eigen::MatrixXd matrix;  // Its lower right corner holds the Schur complement on the rim.
};

void add_cell(const CellBlock& cell, const std::vector<int>& rows, Eigen::MatrixXd& matrix) {
  const double* entry = cell.lower.data();
  for (std::size_t j = 0; j < rows.size(); ++j) {
    for (std::size_t i = j; i < rows.size(); ++i) matrix(std::max(rows[i], rows[j]), std::min(rows[i], rows[j])) = *entry++;
  }
}

void add_child(const OpenFront& child, Eigen::MatrixXd& matrix) {
  const std::vector<int>& rows = child.front->parent_rows;
  const Index first = static_cast<Index>(child.front->pivots);
  for (Index j = 0; j < std::ssize(rows); ++j) {
    const double* from = &child.matrix(first, first + j);
    double* to = &matrix(0, rows[j]);
    for (Index i = j; i < std::ssize(rows); ++i) to[rows[i]] += from[i];
  }
}

// Returns the count of negative pivots. `step` may be null, if only that is wanted.
Index eliminate(Eigen::MatrixXd& matrix, Index pivots, ShiftedFactor::Step* step) {
  constexpr Index kStrip = 64;
  const Index rim = matrix.rows() - pivots;
  IndefiniteFactors inner = factor_indefinite(matrix.topLeftCorner(pivots, pivots));
  const Eigen::MatrixXd coupling = matrix.bottomLeftCorner(rim, pivots) * inner.eliminator.transpose();
  Eigen::MatrixXd multipliers = coupling;
  inner.inverse_pivots.multiply(multipliers);
  for (Index start = 0; start < rim; start += kStrip) {
    const Index width = std::min(kStrip, rim - start);
    matrix.block(pivots + start, pivots + start, rim - start, width).noalias() -=
        multipliers.bottomRows(rim - start) * coupling.middleRows(start, width).transpose();
  }
  if (step != nullptr) {
    step->eliminator.resize(matrix.rows(), pivots);
    step->eliminator.topRows(pivots) = inner.eliminator;
    step->eliminator.bottomRows(rim).noalias() = -1.0 * multipliers * inner.eliminator;
    step->inverse_pivots = std::move(inner.inverse_pivots);
  }
  return inner.negative;
}

Index factorise(const CellMatrix& cells, const Dissection& fronts, double shift, ShiftedFactor::Step* steps) {
  Index negative = 0;
  std::vector<OpenFront> open;
  for (std::size_t index = 0; index < fronts.size(); ++index) {
    const Front& front = fronts[index];
    const Index pivots = static_cast<Index>(front.pivots);
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(std::ssize(front.unknowns), std::ssize(front.unknowns));
    if (front.children == 0) add_cell(cells.cells[front.cell], front.cell_rows, matrix);
    for (std::size_t child = 0; child < front.children; ++child) {
      add_child(open.back(), matrix);
      open.pop_back();
    }
    matrix.diagonal().head(pivots).array() -= shift;
    if (pivots > 0) negative += eliminate(matrix, pivots, steps == nullptr ? nullptr : steps + index);
    open.push_back({&front, std::move(matrix)});
  }
  return negative;
}

}  // namespace

Index count_below(const CellMatrix& matrix, const Dissection& fronts, double shift) {
  return factorise(matrix, fronts, shift, nullptr);
}

ShiftedFactor::ShiftedFactor(const CellMatrix& matrix, const Dissection& fronts, double shift)
    : fronts_(fronts), shift_(shift), size_(static_cast<Index>(matrix.size)), steps_(fronts.size()),
      below_(factorise(matrix, fronts, shift, steps_.data())) {}

void ShiftedFactor::solve_rows(Eigen::Ref<Eigen::MatrixXd> vectors) const {
  std::size_t widest = 0;
  for (const Front& front : fronts_) widest = std::max(widest, front.unknowns.size());
  Eigen::MatrixXd inner(vectors.rows(), widest);
  Eigen::MatrixXd whole(vectors.rows(), widest);

  for (std::size_t index = 0; index < fronts_.size(); ++index) {
    const std::vector<int>& unknowns = fronts_[index].unknowns;
    const Step& step = steps_[index];
    const Index pivots = step.eliminator.cols();
    const Index size = step.eliminator.rows();
    for (Index i = 0; i < pivots; ++i) inner.col(i) = vectors.col(unknowns[i]);
    whole.leftCols(size).noalias() = inner.leftCols(pivots) * step.eliminator.transpose();
    step.inverse_pivots.multiply(whole.leftCols(pivots));
    for (Index i = 0; i < pivots; ++i) vectors.col(unknowns[i]) = whole.col(i);
    for (Index i = pivots; i < size; ++i) vectors.col(unknowns[i]) += whole.col(i);
  }
  for (std::size_t index = fronts_.size(); index-- > 0;) {
    const std::vector<int>& unknowns = fronts_[index].unknowns;
    const Eigen::MatrixXd& eliminator = steps_[index].eliminator;
    for (Index i = 0; i < eliminator.rows(); ++i) whole.col(i) = vectors.col(unknowns[i]);
    inner.leftCols(eliminator.cols()).noalias() = whole.leftCols(eliminator.rows()) * eliminator;
    for (Index i = 0; i < eliminator.cols(); ++i) vectors.col(unknowns[i]) = inner.col(i);
  }
}

}  // namespace chladni
