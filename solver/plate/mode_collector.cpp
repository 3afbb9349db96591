#include "solver/plate/mode_collector.hpp"

#include <algorithm>
#include <stdexcept>

namespace chladni {
namespace {

// x' A x for each column x.
VectorXd energies(const CellMatrix& matrix, const MatrixXd& vectors) {
  VectorXd sums = VectorXd::Zero(vectors.cols());
  for (const CellBlock& cell : matrix.cells) {
    const Index size = std::ssize(cell.unknowns);
    if (size == 0) continue;
    MatrixXd lower = MatrixXd::Zero(size, size);
    const double* entry = cell.lower.data();
    for (Index j = 0; j < size; entry += size - j, ++j) std::copy_n(entry, size - j, &lower(j, j));
    lower.diagonal() /= 2;
    const MatrixXd local = vectors(cell.unknowns, Eigen::all);
    sums += 2 * local.cwiseProduct(lower * local).colwise().sum().transpose();
  }
  return sums;
}

}  // namespace

ModeCollector::ModeCollector(const PlateSystem& system, const ErrorEstimator& estimator,
                             const Sensitivity& sensitivity, Index count, bool with_in_plane)
    : system_(system),
      estimator_(estimator),
      sensitivity_(sensitivity),
      shift_cents_(count - system.rigid_modes) {
  modes_.surface = system.surface;
  modes_.unknowns = system.stiffness.size;
  modes_.mass_kg = system.mass_kg;
  modes_.rigid = system.rigid_modes;
  modes_.frequency_hz.resize(count);
  modes_.normal_share.resize(count);
  modes_.material_share.resize(count * (system.bar_stiffness.size() + 1));
  modes_.shapes.resize(count * system.nodes.size());
  modes_.in_plane.resize(with_in_plane ? 2 * modes_.shapes.size() : 0);
  modes_.stored_in_plane.resize(count, system.nodes.size());
  modes_.patches = sensitivity.patches();
  modes_.removal_cents.resize(count * modes_.patches.size());
  modes_.variant_shift.resize(count * sensitivity.variants());
}

void ModeCollector::take_shape(std::size_t mode, const Eigen::Ref<const VectorXd>& vector) {
  Eigen::Map<Eigen::VectorXf> shape(&modes_.shapes[mode * system_.nodes.size()], std::ssize(system_.nodes));
  double share = 0;
  double signed_sum = 0;
  for (Index node = 0; node < shape.size(); ++node) {
    const NodeUnknowns& own = system_.nodes[node];
    const double deflection = own.deflection.dot(vector.segment(own.first, own.deflection.size()));
    shape[node] = static_cast<float>(deflection);
    share += own.mass_kg * deflection * deflection;
    // A weight without symmetry, so that rounding never decides the sign of a symmetric plate's mode.
    signed_sum += deflection * std::sin(static_cast<double>(node));
  }
  if (signed_sum < 0) shape = -shape;
  std::vector<float> in_plane(2 * system_.nodes.size());
  for (std::size_t i = 0; i < in_plane.size(); ++i) {
    const NodeUnknowns& own = system_.nodes[i / 2];
    const double value =
        own.in_plane.row(static_cast<Index>(i % 2)).dot(vector.segment(own.first, own.deflection.size()));
    in_plane[i] = static_cast<float>(signed_sum < 0 ? -value : value);
  }
  modes_.stored_in_plane.set(mode, in_plane);
  if (!modes_.in_plane.empty()) std::ranges::copy(in_plane, &modes_.in_plane[mode * in_plane.size()]);
  modes_.normal_share[mode] = std::min(share, 1.0);
}

void ModeCollector::take(Index first, const Eigenpairs& pairs) {
  const VectorXd finer = estimator_.finer_eigenvalues(pairs.vectors);
  const Sensitivity::Changes changes = sensitivity_.changes(pairs);
  std::vector<VectorXd> in_bars;
  in_bars.reserve(system_.bar_stiffness.size());
  for (const CellMatrix& part : system_.bar_stiffness) in_bars.push_back(energies(part, pairs.vectors));
  for (Index k = 0; k < pairs.values.size() && first + k < std::ssize(modes_.frequency_hz); ++k) {
    const std::size_t mode = first + k;
    take_shape(mode, pairs.vectors.col(k));
    if (mode < modes_.rigid) continue;
    if (!(pairs.values[k] > 0 && std::isfinite(std::log(finer[k])))) {
      throw std::runtime_error(
          "an elastic mode is lost in rounding: the plate is too thin or too softly held");
    }
    modes_.frequency_hz[mode] = std::sqrt(pairs.values[k]) / (2 * pi);
    shift_cents_[mode - modes_.rigid] = 600 * std::log2(finer[k] / pairs.values[k]);
    for (Index i = 0; i < changes.of_removal.cols(); ++i)
      modes_.removal_cents[mode * modes_.patches.size() + i] =
          static_cast<float>(kCentsPerMillimetre * changes.of_removal(k, i) / pairs.values[k]);
    for (Index i = 0; i < changes.of_variants.cols(); ++i)
      modes_.variant_shift[mode * sensitivity_.variants() + i] =
          changes.of_variants(k, i) / (2 * pairs.values[k]);
    double* shares = &modes_.material_share[mode * (in_bars.size() + 1)];
    shares[0] = 1;
    for (std::size_t material = 0; material < in_bars.size(); ++material) {
      shares[material + 1] = std::clamp(in_bars[material][k] / pairs.values[k], 0.0, shares[0]);
      shares[0] -= shares[material + 1];
    }
  }
}

Modes ModeCollector::finish(const Workers& workers) {
  workers.gather(modes_.frequency_hz, modes_.normal_share, modes_.material_share, modes_.shapes,
                 modes_.in_plane, modes_.stored_in_plane.steps, modes_.stored_in_plane.step,
                 modes_.removal_cents, modes_.variant_shift, shift_cents_);
  modes_.error_cents = errors_from_shifts(shift_cents_);
  modes_.error_cents.insert(modes_.error_cents.begin(), modes_.rigid, 0.0);
  return std::move(modes_);
}

}  // namespace chladni
