#include "solver/eigen/shifted_factor.hpp"

#include <algorithm>
#include <cassert>

#include "solver/workers.hpp"

namespace chladni {
namespace {

// The Schur complement is updated in strips of columns, so as to skip most of its upper triangle.
constexpr Index kStrip = 64;

struct OpenFront {
  const Front* front = nullptr;
  MatrixXd matrix;  // Its lower right corner holds the Schur complement on the interface.
};

void add_cell(const CellBlock& cell, const std::vector<int>& rows, MatrixXd& matrix) {
  const double* entry = cell.lower.data();
  for (std::size_t j = 0; j < rows.size(); ++j) {
    for (std::size_t i = j; i < rows.size(); ++i)
      matrix(std::max(rows[i], rows[j]), std::min(rows[i], rows[j])) = *entry++;
  }
}

void add_child(const OpenFront& child, MatrixXd& matrix) {
  const std::vector<int>& rows = child.front->parent_rows;
  const Index first = static_cast<Index>(child.front->pivots);
  for (Index j = 0; j < std::ssize(rows); ++j) {
    const double* from = &child.matrix(first, first + j);
    double* to = &matrix(0, rows[j]);
    for (Index i = j; i < std::ssize(rows); ++i) to[rows[i]] += from[i];
  }
}

// Returns the count of negative pivots. `step` may be null, if only that is wanted.
Index eliminate(MatrixXd& matrix, Index pivots, ShiftedFactor::Step* step) {
  const Index interface = matrix.rows() - pivots;
  IndefiniteFactors inner = factor_indefinite(matrix.topLeftCorner(pivots, pivots));
  const MatrixXd coupling = matrix.bottomLeftCorner(interface, pivots) * inner.eliminator.transpose();
  MatrixXd multipliers = coupling;
  inner.inverse_pivots.multiply(multipliers);
  for (Index start = 0; start < interface; start += kStrip) {
    const Index width = std::min(kStrip, interface - start);
    matrix.block(pivots + start, pivots + start, interface - start, width).noalias() -=
        multipliers.bottomRows(interface - start) * coupling.middleRows(start, width).transpose();
  }
  if (step != nullptr) {
    MatrixXd whole(matrix.rows(), pivots);
    whole.topRows(pivots) = inner.eliminator;
    whole.bottomRows(interface).noalias() = -1.0 * multipliers * inner.eliminator;
    step->eliminator = PanelMatrix(matrix.rows(), pivots);
    step->eliminator.set_columns(0, whole);
    step->inverse_pivots = std::move(inner.inverse_pivots);
  }
  return inner.negative;
}

// The state of a factorisation over a run of fronts.
struct Sweep {
  Index negative = 0;
  std::vector<OpenFront> open;
  std::vector<int> row_of;  // For each unknown, its row in the latest front that held it.

  // Each entry of M joins the front that eliminates the first of its two unknowns.
  void subtract_mass(const Pencil& pencil, const Front& front, double shift, MatrixXd& matrix) {
    const Index pivots = static_cast<Index>(front.pivots);
    if (pencil.has_unit_mass()) {
      matrix.diagonal().head(pivots).array() -= shift;
      return;
    }
    row_of.resize(pencil.stiffness.size);
    for (int row = 0; row < matrix.rows(); ++row) row_of[front.unknowns[row]] = row;
    for (Index column = 0; column < pivots; ++column) {
      for (Eigen::SparseMatrix<double>::InnerIterator entry(pencil.mass, front.unknowns[column]); entry;
           ++entry) {
        const int row = row_of[entry.row()];
        if (row >= column && row < matrix.rows() && front.unknowns[row] == entry.row())
          matrix(row, column) -= shift * entry.value();
      }
    }
  }

  void take(const Pencil& pencil, const Front& front, double shift, ShiftedFactor::Step* step) {
    const Index pivots = static_cast<Index>(front.pivots);
    const Index size = std::ssize(front.unknowns);
    MatrixXd matrix(size, size);
    // The lower triangle, and the part above it that the strips of `eliminate` reach.
    for (Index j = 0; j < size; ++j) matrix.col(j).tail(std::min(size, size - j + kStrip)).setZero();
    if (front.children == 0) add_cell(pencil.stiffness.cells[front.cell], front.cell_rows, matrix);
    for (std::size_t child = 0; child < front.children; ++child) {
      add_child(open.back(), matrix);
      open.pop_back();
    }
    subtract_mass(pencil, front, shift, matrix);
    if (pivots > 0) negative += eliminate(matrix, pivots, step);
    open.push_back({&front, std::move(matrix)});
  }
};

// The first and last front of each largest patch that has at most `most` fronts.
std::vector<std::pair<std::size_t, std::size_t>> independent_patches(const Dissection& fronts,
                                                                     std::size_t most) {
  std::vector<std::pair<std::size_t, std::size_t>> patches;
  for (std::size_t end = fronts.size(); end > 0;) {
    std::size_t first = end;
    for (std::size_t unread = 1; unread > 0;) unread += fronts[--first].children - 1;
    const bool fits = end - first <= std::max<std::size_t>(most, 1);
    if (fits) patches.emplace_back(first, end - 1);
    end = fits ? first : end - 1;
  }
  std::ranges::reverse(patches);
  return patches;
}

}  // namespace

Index count_below(const Pencil& pencil, const Dissection& fronts, double shift) {
  Sweep sweep;
  for (const Front& front : fronts) sweep.take(pencil, front, shift, nullptr);
  return sweep.negative;
}

ShiftedFactor::ShiftedFactor(const Pencil& pencil, const Dissection& fronts, double shift, int threads)
    : pencil_(pencil), fronts_(fronts), shift_(shift), steps_(fronts.size()) {
  const std::vector<std::pair<std::size_t, std::size_t>> patches =
      independent_patches(fronts, threads > 1 ? 4 * fronts.size() / 3 / threads : fronts.size());
  std::vector<Sweep> sweeps(patches.size());
  Workers{threads}.for_each("", patches.size(), [&](std::size_t patch) {
    for (std::size_t i = patches[patch].first; i <= patches[patch].second; ++i)
      sweeps[patch].take(pencil, fronts[i], shift, &steps_[i]);
  });
  Sweep top;
  for (std::size_t i = 0, patch = 0; i < fronts.size(); ++i) {
    if (patch < patches.size() && i == patches[patch].first) {
      top.open.push_back(std::move(sweeps[patch].open.back()));
      i = patches[patch++].second;
    } else {
      top.take(pencil, fronts[i], shift, &steps_[i]);
    }
  }
  for (const Front& front : fronts) most_pivots_ = std::max(most_pivots_, front.pivots);
}

// Replaces each row x by D^-1 L^-1 x, and returns x' L^-T D^-1 L^-1 x.
template <typename Rows>
VectorXd ShiftedFactor::substitute_forward(Rows& vectors) const {
  assert(vectors.cols() == size());
  constexpr int kWidth = Rows::RowsAtCompileTime;
  Rows inner(kWidth, most_pivots_);
  Eigen::Matrix<double, kWidth, 1> form = Eigen::Matrix<double, kWidth, 1>::Zero();
  for (std::size_t index = 0; index < fronts_.size(); ++index) {
    const std::vector<int>& unknowns = fronts_[index].unknowns;
    const Step& step = steps_[index];
    const Index pivots = step.eliminator.columns();
    for (Index i = 0; i < pivots; ++i) {
      inner.col(i) = vectors.col(unknowns[i]);
      vectors.col(unknowns[i]).setZero();
    }
    step.eliminator.scatter({0, pivots, unknowns.data(), kWidth}, inner.data(), vectors.data());
    for (Index i = 0; i < pivots; ++i) inner.col(i) = vectors.col(unknowns[i]);
    step.inverse_pivots.multiply(inner);
    for (Index i = 0; i < pivots; ++i) {
      form += inner.col(i).cwiseProduct(vectors.col(unknowns[i]));
      vectors.col(unknowns[i]) = inner.col(i);
    }
  }
  return form;
}

VectorXd ShiftedFactor::inverse_form(VectorBlock vectors) const { return substitute_forward(vectors); }

template <typename Rows>
void ShiftedFactor::solve(Rows& vectors) const {
  substitute_forward(vectors);
  Rows inner(vectors.rows(), most_pivots_);
  for (std::size_t index = fronts_.size(); index-- > 0;) {
    const std::vector<int>& unknowns = fronts_[index].unknowns;
    const PanelMatrix& eliminator = steps_[index].eliminator;
    inner.leftCols(eliminator.columns()).setZero();
    eliminator.gather({0, eliminator.columns(), unknowns.data(), vectors.rows()}, vectors.data(),
                      inner.data());
    for (Index i = 0; i < eliminator.columns(); ++i) vectors.col(unknowns[i]) = inner.col(i);
  }
}

template void ShiftedFactor::solve(VectorBlock& vectors) const;
template void ShiftedFactor::solve(Eigen::RowVectorXd& vectors) const;

}  // namespace chladni
