// Levenberg and Marquardt's method on the logarithms of frequency and loss, and the shape. Every derivative
// is a function of frequency times a function of the path, so the normal matrix is a product of two small
// Gram matrices.
#include <Eigen/Cholesky>
#include <algorithm>

#include "analysis/responses/misfit.hpp"

namespace chladni {

using Eigen::Index;
using Eigen::MatrixXd;

struct Misfit::Normal {
  double cost = 0;
  MatrixXd curvature;
  MatrixXd gradient;
};

Misfit::Normal Misfit::linearise(const std::vector<PortMode>& modes, Band band, bool with_slopes) const {
  const Index count = std::ssize(modes);
  const Index paths = std::ssize(path_weight_);
  const Index rows = 2 * static_cast<Index>(band.end - band.first);
  const Index unknowns = 2 + static_cast<Index>(transfers_.points);
  // Real and imaginary parts alternate. The columns are the mobilities, and then their two derivatives.
  MatrixXd curves(rows, (with_slopes ? 3 : 1) * count);
  MatrixXd residual(rows, paths);
  MatrixXd strengths(count, paths);
  const auto put = [](MatrixXd& matrix, Index row, Index column, Complex value) {
    matrix(row, column) = value.real();
    matrix(row + 1, column) = value.imag();
  };
  for (Index row = 0; row < rows; row += 2) {
    const std::size_t i = band.first + row / 2;
    const double at = transfers_.omegas[i];
    for (Index path = 0; path < paths; ++path) put(residual, row, path, residual_[i * paths + path]);
    for (Index k = 0; k < count; ++k) {
      const Complex receptance = modes[k].receptance(at);
      const Complex mobility = Complex(0, frequency_weight_[i] * at) * receptance;
      put(curves, row, k, mobility);
      if (!with_slopes) continue;
      const Complex loss_term(0, modes[k].loss_factor * modes[k].omega * at);
      put(curves, row, count + k, -mobility * receptance * (2 * modes[k].omega * modes[k].omega + loss_term));
      put(curves, row, 2 * count + k, -mobility * receptance * loss_term);
    }
  }
  MatrixXd of_paths = MatrixXd::Zero(paths, count * unknowns);
  for (Index i = 0; i < count * paths; ++i) {
    const auto [k, path] = std::pair(i / paths, i % paths);
    const auto [from, to] = std::pair(transfers_.mobilities[path].from, transfers_.mobilities[path].to);
    strengths(k, path) = of_paths(path, k * unknowns) = of_paths(path, k * unknowns + 1) =
        strength(modes[k], path);
    of_paths(path, k * unknowns + 2 + static_cast<Index>(from)) += path_weight_[path] * modes[k].shape[to];
    of_paths(path, k * unknowns + 2 + static_cast<Index>(to)) += path_weight_[path] * modes[k].shape[from];
  }
  residual.noalias() -= curves.leftCols(count) * strengths;
  if (!with_slopes) return {residual.squaredNorm(), {}, {}};
  const MatrixXd gram = curves.transpose() * curves;
  const MatrixXd projections = residual.transpose() * curves;
  Normal normal{residual.squaredNorm(), of_paths.transpose() * of_paths, MatrixXd(count * unknowns, 1)};
  const auto curve_of = [=](Index unknown) {
    return unknown / unknowns + count * (unknown % unknowns < 2 ? 1 + unknown % unknowns : 0);
  };
  for (Index a = 0; a < count * unknowns; ++a) {
    normal.gradient(a) = of_paths.col(a).dot(projections.col(curve_of(a)));
    for (Index b = 0; b < count * unknowns; ++b) normal.curvature(b, a) *= gram(curve_of(b), curve_of(a));
  }
  return normal;
}

double Misfit::fit(std::vector<PortMode>& modes, Band band, int most_steps) const {
  if (modes.empty()) return cost(band);
  Normal normal = linearise(modes, band, true);
  double damping = 1e-3;
  for (int step = 0; step < most_steps && damping < 1e6; ++step) {
    MatrixXd damped = normal.curvature;
    damped.diagonal() = damped.diagonal().array() * (1 + damping) + 1e-12;
    const MatrixXd moves = damped.llt().solve(normal.gradient);
    std::vector<PortMode> moved = modes;
    const double* move = moves.data();
    for (PortMode& mode : moved) {
      const double reach = mode.omega > transfers_.omegas.back() || mode.omega < transfers_.omegas.front()
                               ? 0.3
                               : 2 * mode.loss_factor;
      mode.omega *= std::exp(std::clamp(*move++, -reach, reach));
      mode.loss_factor *= std::exp(std::clamp(*move++, -0.7, 0.7));
      for (double& value : mode.shape) value += *move++;
      keep_in_bounds(mode);
    }
    const double after = linearise(moved, band, false).cost;
    if (!(after < normal.cost)) {
      damping = std::max(8 * damping, 1e-4);
      continue;
    }
    modes = moved;
    if (normal.cost - after < 0.5 + 1e-3 * after * std::min(1.0, damping * 1e3) && damping < 0.1)
      return after;
    normal = linearise(modes, band, true);
    damping /= 6;
  }
  return normal.cost;
}

}  // namespace chladni
