#include <Spectra/SymEigsSolver.h>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <stdexcept>

#include "solver/eigen/slice.hpp"

namespace chladni {
namespace {

using Eigen::Index;

// The shifted inverse, blind to the eigenvectors that are already known, and scaled so that the slice has
// eigenvalues from 1 up: Spectra's test of convergence is absolute for small ones.
class DeflatedInverse {
 public:
  using Scalar = double;

  DeflatedInverse(const ShiftedFactor& factor, const Eigen::MatrixXd& known, double scale)
      : factor_(factor), known_(known), scale_(scale) {}

  [[nodiscard]] Index rows() const { return factor_.size(); }
  [[nodiscard]] Index cols() const { return factor_.size(); }

  void perform_op(const double* input, double* output) const {
    Eigen::Map<Eigen::VectorXd> result(output, rows());
    result = scale_ * Eigen::Map<const Eigen::VectorXd>(input, rows());
    result -= known_ * (known_.transpose() * result);
    VectorBlock block = VectorBlock::Zero(kBlockWidth, rows());
    block.row(0) = result;
    factor_.solve(block);
    result = block.row(0);
    result -= known_ * (known_.transpose() * result);
  }

 private:
  const ShiftedFactor& factor_;
  const Eigen::MatrixXd& known_;
  double scale_;
};

// Returns whether it found any. One run may hold just one copy of a repeated eigenvalue.
bool add_nearest(const ShiftedFactor& factor, const Slice& slice, std::minstd_rand& generator,
                 Eigenpairs& found) {
  const double scale = slice.high - factor.shift();
  DeflatedInverse inverse(factor, found.vectors, scale);
  const Index wanted = std::min(slice.count() - found.values.size(), factor.size() - 1);
  Spectra::SymEigsSolver<DeflatedInverse> solver(inverse, wanted, std::min(factor.size(), 2 * wanted + 20));
  Eigen::VectorXd start(factor.size());
  for (double& value : start) value = static_cast<double>(generator()) / std::minstd_rand::max() - 0.5;
  solver.init(start.data());
  solver.compute(Spectra::SortRule::LargestMagn, 200, 1e-9);

  const Eigen::VectorXd values = factor.shift() + scale * solver.eigenvalues().array().inverse();
  const Eigen::MatrixXd vectors = solver.eigenvectors();
  const Index before = found.values.size();
  for (Index i = 0; i < values.size(); ++i) {
    if (!(values[i] >= slice.low && values[i] < slice.high)) continue;
    const Index place = found.values.size();
    found.values.conservativeResize(place + 1);
    found.vectors.conservativeResize(factor.size(), place + 1);
    found.values[place] = values[i];
    found.vectors.col(place) = vectors.col(i);
  }
  return found.values.size() > before;
}

}  // namespace

void complete_slice(const ShiftedFactor& factor, const Slice& slice, Eigenpairs& found) {
  if (found.values.size() == slice.count()) return;
  std::minstd_rand generator(2);
  while (found.values.size() < slice.count() && add_nearest(factor, slice, generator, found)) {
  }
  if (found.values.size() != slice.count()) {
    throw std::runtime_error(fmt::format("the eigensolver found {} modes where the inertia counts {}",
                                         found.values.size(), slice.count()));
  }
  std::vector<Index> order(found.values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&found](Index i) { return found.values[i]; });
  found = {found.values(order), found.vectors(Eigen::all, order)};
}

}  // namespace chladni
