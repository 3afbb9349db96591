// The free-space Green's function G = exp(-j k R) / (4 pi R), and H = -(dG/dR) / R, integrated around a ring
// against cos(m angle).
#pragma once

#include <Eigen/Core>
#include <map>
#include <span>
#include <utility>

#include "model/geometry.hpp"

namespace chladni {

/// The harmonics from `first` to `first + count - 1`.
struct HarmonicRange {
  int first = 0;
  int count = 1;
};

class RingIntegrals {
 public:
  /// A point and a ring, as (r, z). They must not coincide.
  using Pair = std::pair<Vec2, Vec2>;

  RingIntegrals(double k, HarmonicRange harmonics) : k_(k), harmonics_(harmonics) {}

  /// [harmonic][pair][Re G, Im G, Re H, Im H], valid until the next call. It is quickest for pairs that are
  /// alike.
  const Eigen::MatrixXd& evaluate(std::span<const Pair> pairs);

 private:
  struct Rule {
    Eigen::VectorXd chords;   // 4 sin^2(angle / 2)
    Eigen::MatrixXd weights;  // [harmonic][point]
  };

  const Rule& rule_for(double oscillations, double closeness);

  double k_;
  HarmonicRange harmonics_;
  std::map<std::pair<int, int>, Rule> rules_;
  std::vector<double> samples_;
  Eigen::MatrixXd integrals_;
};

}  // namespace chladni
