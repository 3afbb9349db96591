// How far each frequency would move with elements of one degree more.
#pragma once

#include <optional>
#include <vector>

#include "solver/eigen/shifted_factor.hpp"
#include "solver/matrices.hpp"
#include "solver/plate/plate_system.hpp"

namespace chladni {

/// A mode x is carried into the finer elements, where shift + x'x / x'(K - shift)^-1 x is its eigenvalue up
/// to the square of the error in its shape. That costs one factorisation in all, and half a solve for each
/// mode.
class ErrorEstimator {
 public:
  /// `coarse` must outlive this. `bound` is about the highest eigenvalue that will be asked about.
  ErrorEstimator(const Plate& plate, const Mesh& mesh, const PlateSystem& coarse, double bound,
                 const Workers& workers);
  ErrorEstimator(const ErrorEstimator&) = delete;
  ErrorEstimator& operator=(const ErrorEstimator&) = delete;

  /// The eigenvalue on the finer elements of each column. Safe to call from several threads.
  [[nodiscard]] VectorXd finer_eigenvalues(const MatrixXd& vectors) const;

 private:
  [[nodiscard]] VectorBlock carry_over(const VectorBlock& rows) const;

  const PlateSystem& coarse_;
  PlateSystem fine_;
  MatrixXd interpolation_;  // [coarse node][fine node] of a cell.
  Dissection fronts_;
  std::optional<ShiftedFactor> factor_;
};

/// The size of each mode's error, from how far it moved. The modes are in ascending order.
std::vector<double> errors_from_shifts(const std::vector<double>& shift_cents);

}  // namespace chladni
