#pragma once

#include <vector>

#include "solver/modes.hpp"
#include "solver/plate/error_estimate.hpp"
#include "solver/plate/sensitivity.hpp"

namespace chladni {

/// Keeps what is wanted of each eigenvector as its slice is solved. The vectors themselves would be over ten
/// times as large.
class ModeCollector {
 public:
  /// Keeps the lowest `count` modes, the rigid ones included. The references must outlive this.
  ModeCollector(const PlateSystem& system, const ErrorEstimator& estimator, const Sensitivity& sensitivity,
                Index count, bool with_in_plane);

  /// Safe to call from several threads, for different slices.
  void take(Index first, const Eigenpairs& pairs);

  /// Call once, on every process of the team.
  Modes finish(const Workers& workers);

 private:
  void take_shape(std::size_t mode, const Eigen::Ref<const VectorXd>& vector);

  const PlateSystem& system_;
  const ErrorEstimator& estimator_;
  const Sensitivity& sensitivity_;
  Modes modes_;
  std::vector<double> shift_cents_;
};

}  // namespace chladni
