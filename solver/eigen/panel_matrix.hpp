// Products of a large matrix with sixteen vectors at once, which is where a solve spends its time.
// BLAS copies the large matrix before each such product, and took three times as long.
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <memory>

#include "solver/matrices.hpp"

namespace chladni {

/// Wide enough for arithmetic to keep up with memory. A wider block would need a larger Krylov basis.
inline constexpr Index kBlockWidth = 16;

/// Sixteen vectors as rows, so that the sixteen values of one unknown lie together.
using VectorBlock = Eigen::Matrix<double, kBlockWidth, Eigen::Dynamic>;

/// Reads the matrix once. Eigen's product reads it for each row.
VectorBlock times_sparse(const VectorBlock& rows, const Eigen::SparseMatrix<double>& matrix);

/// A matrix stored in panels of eight rows, so that a product with it or with its transpose reads it in
/// order.
class PanelMatrix {
 public:
  static constexpr Index kPanel = 8;

  /// Which of the matrix's columns take part, and which column of the tall operand goes with each of its
  /// rows.
  struct Part {
    Index first = 0;
    Index count = 0;
    const int* places = nullptr;  ///< Null for the row's own number.
    Index width = kBlockWidth;    ///< Of the other operands: that, or 1 with `places`.
  };

  PanelMatrix() = default;
  /// The entries are not initialised.
  PanelMatrix(Index rows, Index columns);

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] const double* panel(Index row) const { return values_.get() + row * columns_; }

  template <typename Expression>
  void set_columns(Index first, const Expression& matrix) {
    for (Index row = 0; row < rows_; row += kPanel) {
      const Index height = std::min(kPanel, rows_ - row);
      Eigen::Map<Eigen::Matrix<double, kPanel, Eigen::Dynamic>> strip(
          values_.get() + row * columns_ + first * kPanel, kPanel, matrix.cols());
      if (height == kPanel) {
        strip = matrix.template middleRows<kPanel>(row);
      } else {
        strip.setZero();
        strip.topRows(height) = matrix.middleRows(row, height);
      }
    }
  }

  /// short += tall * M. `short_block` has `part.count` columns of `part.width` values.
  void gather(const Part& part, const double* tall, double* short_block) const;
  /// tall += short * M'.
  void scatter(const Part& part, const double* short_block, double* tall) const;

 private:
  Index rows_ = 0;
  Index columns_ = 0;
  std::unique_ptr<double[]> values_;  // NOLINT(modernize-avoid-c-arrays): a vector would touch every page.
};

}  // namespace chladni
