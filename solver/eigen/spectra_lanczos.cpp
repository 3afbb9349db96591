#include <Spectra/SymGEigsShiftSolver.h>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "solver/eigen/slice.hpp"

namespace chladni {
namespace {

using Input = Eigen::Map<const VectorXd>;
using Output = Eigen::Map<VectorXd>;

struct MassProduct {
  const Pencil& pencil;

  void perform_op(const double* input, double* output) const {
    const Index size = static_cast<Index>(pencil.stiffness.size);
    if (pencil.has_unit_mass()) {
      std::copy_n(input, size, output);
    } else {
      Output(output, size).noalias() = pencil.mass * Input(input, size);
    }
  }
};

// P (K - shift M)^-1 P', where P = I - X X' M takes out the eigenvectors X that are already known. It is
// scaled so that the slice has eigenvalues from 1 up: Spectra's test of convergence is absolute for small
// ones.
struct DeflatedInverse {
  using Scalar = double;

  const ShiftedFactor& factor;
  const MatrixXd& known;
  MatrixXd mass_known;
  double scale;

  [[nodiscard]] Index rows() const { return factor.size(); }
  void set_shift(double /*already in the factor*/) {}

  void perform_op(const double* input, double* output) const {
    Eigen::RowVectorXd load = scale * Input(input, rows()).transpose();
    if (known.cols() > 0) load -= (load * known) * mass_known.transpose();
    factor.solve(load);
    if (known.cols() > 0) load -= (load * mass_known) * known.transpose();
    std::ranges::copy(load, output);
  }
};

// Returns whether it found any. One run may hold just one copy of a repeated eigenvalue.
bool add_nearest(const ShiftedFactor& factor, const Slice& slice, Eigenpairs& found) {
  constexpr Index kMostRestarts = 200;
  const Pencil& pencil = factor.pencil();
  const Index before = found.values.size();
  DeflatedInverse inverse{factor, found.vectors, found.vectors, slice.high - factor.shift()};
  if (!pencil.has_unit_mass() && before > 0) inverse.mass_known = pencil.mass * found.vectors;
  MassProduct mass{pencil};
  const Index wanted = std::min(slice.count() - before, factor.size() - 1);
  Spectra::SymGEigsShiftSolver<DeflatedInverse, MassProduct, Spectra::GEigsMode::ShiftInvert> solver(
      inverse, mass, wanted, std::min(factor.size(), std::max<Index>(20, 2 * wanted + 8)), 0);
  // Each run needs a start of its own, since the last one's has no part along the copies that it missed.
  solver.init(Spectra::SimpleRandom<double>(before + 1).random_vec(factor.size()).data());
  solver.compute(Spectra::SortRule::LargestMagn, kMostRestarts, kResidualTolerance);

  const VectorXd values = factor.shift() + inverse.scale * solver.eigenvalues().array();
  std::vector<Index> kept;
  for (Index i = 0; i < values.size(); ++i) {
    if (slice.holds(values[i])) kept.push_back(i);
  }
  found.values.conservativeResize(before + std::ssize(kept));
  found.vectors.conservativeResize(factor.size(), found.values.size());
  found.values.tail(std::ssize(kept)) = values(kept);
  found.vectors.rightCols(std::ssize(kept)) = solver.eigenvectors()(Eigen::all, kept);
  return !kept.empty();
}

}  // namespace

void spectra_lanczos(const ShiftedFactor& factor, const Slice& slice, Eigenpairs& found) {
  if (found.values.size() == slice.count()) return;
  while (found.values.size() < slice.count() && add_nearest(factor, slice, found)) {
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
