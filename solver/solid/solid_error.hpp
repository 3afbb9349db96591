// The error of a solid's modes, from how they would change with the next degree on the same mesh, and the
// cells that it lies in.
#pragma once

#include "solver/eigen/shifted_factor.hpp"
#include "solver/solid/solid_system.hpp"

namespace chladni {

class SolidErrorEstimator {
 public:
  /// `fronts` are those of the next degree, and must outlive this. `bound` is the highest eigenvalue.
  SolidErrorEstimator(const SolidSpace& space, const SolidModel& solid, const Dissection& fronts,
                      double bound, const Workers& workers);

  /// [cell][mode]: each cell's part of the error in cents. Safe to call from several threads.
  [[nodiscard]] MatrixXd cell_cents(const Eigenpairs& pairs) const;

 private:
  Pencil finer_;
  ShiftedFactor factor_;
};

/// How often to halve each cell so that errors of these shares, where 1 is allowed, add up to well under
/// that.
std::vector<int> plan_bisections(const VectorXd& shares);

}  // namespace chladni
