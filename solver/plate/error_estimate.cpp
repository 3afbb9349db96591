#include "solver/plate/error_estimate.hpp"

#include <malloc.h>

#include <algorithm>

namespace chladni {

ErrorEstimator::ErrorEstimator(const Plate& plate, const Mesh& mesh, const PlateSystem& coarse, double bound,
                               const Workers& workers)
    : coarse_(coarse),
      fine_(assemble_plate(plate, mesh, coarse.surface.degree + 1, Workers{workers.threads})),
      interpolation_(coarse.surface.nodes_per_cell(), fine_.surface.nodes_per_cell()),
      fronts_(dissect(fine_.stiffness)) {
  const std::vector<double>& places = fine_.surface.unit_nodes;
  for (Index node = 0; node < interpolation_.cols(); ++node) {
    const std::vector<double> weights =
        coarse.surface.shape_values({places[node % places.size()], places[node / places.size()]});
    std::ranges::copy(weights, &interpolation_(0, node));
  }
  // Nearer zero, a trace of the lowest modes in a high one would count for too much.
  constexpr double kShiftShare = -0.02;
  fine_.bar_stiffness = {};
  factor_.emplace(fine_, fronts_, kShiftShare * bound, workers.threads);
  fine_.stiffness.cells = {};
  // The cells were many small blocks, which the allocator would keep to itself.
  malloc_trim(0);
}

VectorBlock ErrorEstimator::carry_over(const VectorBlock& rows) const {
  const Index count = rows.rows();
  VectorBlock carried(count, fine_.stiffness.size);
  MatrixXd at_coarse(count * kFields, interpolation_.rows());
  MatrixXd at_fine(count * kFields, interpolation_.cols());
  std::vector<bool> done(fine_.nodes.size());
  for (std::size_t cell = 0; cell < coarse_.surface.cells(); ++cell) {
    for (Index k = 0; k < at_coarse.cols(); ++k) {
      const NodeUnknowns& node = coarse_.nodes[coarse_.surface.nodes_of(cell)[k]];
      Eigen::Map<MatrixXd>(&at_coarse(0, k), count, kFields).noalias() =
          rows.middleCols(node.first, node.fields.cols()) * node.fields.transpose();
    }
    at_fine.noalias() = at_coarse * interpolation_;
    for (Index k = 0; k < at_fine.cols(); ++k) {
      const int number = fine_.surface.nodes_of(cell)[k];
      if (done[number]) continue;
      done[number] = true;
      const NodeUnknowns& node = fine_.nodes[number];
      carried.middleCols(node.first, node.duals.cols()).noalias() =
          Eigen::Map<const MatrixXd>(&at_fine(0, k), count, kFields) * node.duals;
    }
  }
  return carried;
}

VectorXd ErrorEstimator::finer_eigenvalues(const MatrixXd& vectors) const {
  VectorXd values(vectors.cols());
  for (Index first = 0; first < vectors.cols(); first += kBlockWidth) {
    const Index count = std::min(kBlockWidth, vectors.cols() - first);
    VectorBlock rows = VectorBlock::Zero(kBlockWidth, vectors.rows());
    rows.topRows(count) = vectors.middleCols(first, count).transpose();
    rows = carry_over(rows);
    VectorXd norms = VectorXd::Zero(kBlockWidth);
    for (Index i = 0; i < rows.cols(); ++i) norms += rows.col(i).cwiseAbs2();
    values.segment(first, count) =
        factor_->shift() +
        norms.head(count).array() / factor_->inverse_form(std::move(rows)).head(count).array();
  }
  return values;
}

std::vector<double> errors_from_shifts(const std::vector<double>& shift_cents) {
  // A smooth mode has all but converged at the next degree. One with singular moments converges as 1 /
  // degree^2, and has then moved by less than half of its error.
  constexpr double kErrorPerShift = 1.5;
  // The errors of stiffness and of mass differ in sign, and can cancel in the shift alone.
  constexpr double kNeighboursShare = 0.5;
  constexpr std::size_t kReach = 2;
  constexpr double kRoundingCents = 1e-3;
  std::vector<double> errors;
  for (std::size_t mode = 0; mode < shift_cents.size(); ++mode) {
    const std::size_t first = mode - std::min(mode, kReach);
    const std::size_t end = std::min(shift_cents.size(), mode + kReach + 1);
    double mean = 0;
    for (std::size_t i = first; i < end; ++i)
      mean += std::abs(shift_cents[i]) / static_cast<double>(end - first);
    errors.push_back(kRoundingCents +
                     kErrorPerShift * std::max(std::abs(shift_cents[mode]), kNeighboursShare * mean));
  }
  return errors;
}

}  // namespace chladni
