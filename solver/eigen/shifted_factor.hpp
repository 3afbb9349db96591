// A multifrontal L D L' factorisation of K - shift I.
//
// Spectrum slicing needs three things at once: indefinite matrices with their inertia, solves on blocks of
// vectors, and several factorisations alive on different threads. CHOLMOD's supernodal code lacks the first
// and MUMPS the last. Pivots are sought within each front only, which is accurate unless the shift all but
// equals a resonance of a patch of cells clamped at its interface.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "solver/eigen/dense.hpp"
#include "solver/eigen/dissection.hpp"
#include "solver/eigen/panel_matrix.hpp"
#include "solver/eigen/pencil.hpp"

namespace chladni {

/// How many eigenvalues of the matrix lie below the shift, by Sylvester's law of inertia.
Eigen::Index count_below(const CellMatrix& matrix, const Dissection& fronts, double shift);

class ShiftedFactor {
 public:
  /// `fronts` must outlive the factor.
  ShiftedFactor(const CellMatrix& matrix, const Dissection& fronts, double shift, int threads = 1);

  [[nodiscard]] double shift() const { return shift_; }
  [[nodiscard]] Eigen::Index size() const { return size_; }

  /// Replaces each row x of `vectors` by (K - shift I)^-1 x.
  void solve(VectorBlock& vectors) const;

  /// x' (K - shift I)^-1 x for each row x, at half the cost of a solve.
  [[nodiscard]] Eigen::VectorXd inverse_form(VectorBlock vectors) const;

  /// One front's step of the elimination, as a single matrix so that a solve is one product each way.
  struct Step {
    PanelMatrix eliminator;  ///< [front's unknowns][pivots]
    BlockDiagonal inverse_pivots;
  };

 private:
  Eigen::VectorXd substitute_forward(VectorBlock& vectors) const;

  const Dissection& fronts_;
  double shift_;
  Eigen::Index size_;
  std::vector<Step> steps_;
  std::size_t most_pivots_ = 0;
};

}  // namespace chladni
