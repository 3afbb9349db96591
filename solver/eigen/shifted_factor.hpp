// A multifrontal L D L' factorisation of K - shift M.
//
// Spectrum slicing needs three things at once: indefinite matrices with their inertia, solves on blocks of
// vectors, and several factorisations at work on different threads. CHOLMOD's supernodal code lacks the
// first. MUMPS lacks the last: it cannot run several instances at once in one process. Pivots are sought
// within each front only, which is accurate unless the shift all but equals a resonance of a patch of cells
// that is clamped at its interface.
#pragma once

#include <vector>

#include "solver/eigen/dense.hpp"
#include "solver/eigen/dissection.hpp"
#include "solver/eigen/panel_matrix.hpp"
#include "solver/eigen/pencil.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// How many eigenvalues of the pencil lie below the shift, by Sylvester's law of inertia.
Index count_below(const Pencil& pencil, const Dissection& fronts, double shift);

class ShiftedFactor {
 public:
  /// The pencil's mass and `fronts` must outlive the factor.
  ShiftedFactor(const Pencil& pencil, const Dissection& fronts, double shift, int threads = 1);

  [[nodiscard]] const Pencil& pencil() const { return pencil_; }
  [[nodiscard]] double shift() const { return shift_; }
  [[nodiscard]] Index size() const { return static_cast<Index>(pencil_.stiffness.size); }

  /// Replaces each row x of `vectors` by (K - shift M)^-1 x. `Rows` is VectorBlock or Eigen::RowVectorXd.
  template <typename Rows>
  void solve(Rows& vectors) const;

  /// x' (K - shift M)^-1 x for each row x, at half the cost of a solve.
  [[nodiscard]] VectorXd inverse_form(VectorBlock vectors) const;

  /// One front's step of the elimination, as a single matrix so that a solve is one product each way.
  struct Step {
    PanelMatrix eliminator;  ///< [front's unknowns][pivots]
    BlockDiagonal inverse_pivots;
  };

 private:
  template <typename Rows>
  VectorXd substitute_forward(Rows& vectors) const;

  const Pencil& pencil_;
  const Dissection& fronts_;
  double shift_;
  std::vector<Step> steps_;
  std::size_t most_pivots_ = 0;
};

}  // namespace chladni
