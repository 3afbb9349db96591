// The air outside any surface at one frequency. With q the acceleration, the equations are
//
//   (1/2 - K + a W) p = (V + a (1/2 + K')) q   on a closed surface,
//              a W  p =      a (1   + K')  q   on a sheet.
//
// Burton and Miller's imaginary a leaves one solution at every frequency, the interior's resonances included.
#pragma once

#include "solver/boundary/static_operators.hpp"

namespace chladni {

class BurtonMiller {
 public:
  /// Assembles and factorises. The wavenumber may be zero.
  BurtonMiller(const BoundarySpace& space, const StaticOperators& operators, double wavenumber);

  /// [unknown][mode]
  [[nodiscard]] Eigen::MatrixXcf pressure(const BoundaryMotion& motion) const;
  /// [mode][point]: by the adjoint equations, so that one solve serves a point for all modes.
  [[nodiscard]] Eigen::MatrixXcf heard(const PointWeights& weights, const BoundaryMotion& motion) const;

 private:
  void add_remainders(const BoundarySpace& space, std::size_t first, float wavenumber);
  void solve(char transposed, Eigen::MatrixXcf& right) const;

  std::complex<float> coupling_m_;
  // Both are [source][test], and 4 pi times the operators.
  Eigen::MatrixXcf of_pressure_;
  Eigen::MatrixXcf of_motion_;
  Eigen::VectorXcf of_moments_;  // [test]
  std::vector<int> pivots_;
};

}  // namespace chladni
