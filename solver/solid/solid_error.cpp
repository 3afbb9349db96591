#include "solver/solid/solid_error.hpp"

#include <numbers>

namespace chladni {
namespace {

// Below zero, for the rigid modes' sake, by this share of the highest eigenvalue.
constexpr double kEstimatorShift = 1e-3;

}  // namespace

SolidErrorEstimator::SolidErrorEstimator(const SolidSpace& space, const SolidModel& solid,
                                         const Dissection& fronts, double bound, const Workers& workers)
    : finer_(assemble_solid(space, solid, space.degree() + 1, workers)),
      factor_(finer_, fronts, -kEstimatorShift * bound, workers.threads) {}

// One step of inverse iteration corrects a mode x by e = (value - shift) (K - shift M)^-1 M x - x, and that
// lowers its eigenvalue by e' K e.
MatrixXd SolidErrorEstimator::cell_cents(const Eigenpairs& pairs) const {
  // A smooth mode has all but converged at the next degree. One that is singular along a sharp inner edge
  // has then moved by about half of its error.
  constexpr double kErrorPerShift = 2;
  constexpr double kCentsPerEigenvalue = 600 / std::numbers::ln2;
  const Index coarse = pairs.vectors.rows();
  MatrixXd corrections(factor_.size(), pairs.values.size());
  for (Index first = 0; first < pairs.values.size(); first += kBlockWidth) {
    const Index count = std::min(kBlockWidth, pairs.values.size() - first);
    VectorBlock modes = VectorBlock::Zero(kBlockWidth, factor_.size());
    modes.topLeftCorner(count, coarse) = pairs.vectors.middleCols(first, count).transpose();
    VectorBlock next = times_sparse(modes, finer_.mass);
    factor_.solve(next);
    for (Index i = 0; i < count; ++i)
      corrections.col(first + i) = (pairs.values[first + i] - factor_.shift()) * next.row(i) - modes.row(i);
  }
  return cell_energies(finer_.stiffness, corrections).cwiseMax(0) *
         (kErrorPerShift * kCentsPerEigenvalue * pairs.values.cwiseInverse()).asDiagonal();
}

// The fewest new cells for an error are those that leave the same share in each of them.
std::vector<int> plan_bisections(const VectorXd& shares) {
  constexpr double kAim = 0.6;
  constexpr double kLeftByHalving = 0.55;  // Of a cell's error, in its two halves together.
  constexpr int kMostTimes = 4;
  constexpr int kMostTrials = 100;
  std::vector<int> times(shares.size());
  double level = shares.maxCoeff();
  for (int trial = 0; trial < kMostTrials; ++trial, level *= 0.8) {
    double left = 0;
    double reducible = 0;
    for (Index cell = 0; cell < shares.size(); ++cell) {
      times[cell] = 0;
      double own = shares[cell];
      for (; times[cell] < kMostTimes && std::ldexp(own, -times[cell]) > level; ++times[cell])
        own *= kLeftByHalving;
      left += own;
      if (times[cell] < kMostTimes) reducible += own;
    }
    // Where a few cells hold on to most of it, the rest waits for another round.
    if (left <= kAim || reducible < 0.5 * left) break;
  }
  return times;
}

}  // namespace chladni
