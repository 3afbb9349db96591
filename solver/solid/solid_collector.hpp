#pragma once

#include <mutex>
#include <span>

#include "solver/solid/solid_error.hpp"
#include "solver/solid/solid_modes.hpp"

namespace chladni {

/// Keeps what is needed of each eigenpair as its slice is solved, since all the vectors would not fit.
class SolidCollector {
 public:
  struct Problem {
    const Model& model;
    const SolidSpace& space;
    const Pencil& pencil;
    std::span<const SolidModel* const> variants;
  };

  /// The arguments must outlive this. `rigid` has the rigid motions as columns, and `elastic` modes follow
  /// them.
  SolidCollector(const Problem& problem, const SolidErrorEstimator& estimator, const MatrixXd& rigid,
                 Index elastic);

  /// As a Spectrum's receiver.
  void take(Index first, const Eigenpairs& pairs);

  /// Joins what the team has collected.
  SolidModes finish(const Workers& workers);

 private:
  void sample(std::size_t mode, const VectorXd& motion);
  void take_errors(std::size_t first, const Eigenpairs& pairs);
  void take_variants(std::size_t first, const Eigenpairs& pairs);

  Problem problem_;
  const SolidModel& solid_;
  const SolidErrorEstimator& estimator_;
  SparseRows expansion_;
  SparseRows at_surface_;  // [place][function]
  SparseRows at_ports_;    // [port][function]
  VectorXd cell_losses_;
  VectorXd can_converge_;  // For each cell, 0 if it touches a support without an area, and else 1.
  SolidModes modes_;
  std::mutex mutex_;
  // For each cell, a bit for each bisection, so that the most that any mode asks for is their bitwise or.
  std::vector<unsigned> bisection_bits_;
};

}  // namespace chladni
