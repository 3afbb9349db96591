// The free-space Green's function G = exp(-j k R) / (4 pi R), and H = -(dG/dR) / R, integrated around a ring
// against cos(m angle).
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <utility>

#include "model/geometry.hpp"
#include "solver/matrices.hpp"

namespace chladni {

inline constexpr std::size_t kRingLanes = 8;

/// With R^2 = gap_squared + spread * chords[i], writes four arrays of `count` values one after another: the
/// real and imaginary parts of exp(-j k R) / R, and of (1 + j k R) exp(-j k R) / R^3. `count` is a multiple
/// of kRingLanes.
void sample_ring(double k, double gap_squared, double spread, const double* chords, std::size_t count,
                 double* out);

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
  const MatrixXd& evaluate(std::span<const Pair> pairs);

 private:
  struct Rule {
    VectorXd chords;   // 4 sin^2(angle / 2)
    MatrixXd weights;  // [harmonic][point]
  };

  const Rule& rule_for(double oscillations, double closeness);

  double k_;
  HarmonicRange harmonics_;
  std::map<std::pair<int, int>, Rule> rules_;
  std::vector<double> samples_;
  MatrixXd integrals_;
};

}  // namespace chladni
