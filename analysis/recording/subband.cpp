#include "analysis/recording/subband.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace chladni {
namespace {

using Matrix = Eigen::MatrixXcd;

// With so few columns, a general product spends longer on packing than on multiplying.
Matrix inner(const Matrix& a, const Matrix& b) {
  Matrix products(a.cols(), b.cols());
  for (Eigen::Index i = 0; i < a.cols(); ++i) {
    for (Eigen::Index j = 0; j < b.cols(); ++j)
      products(i, j) = &a == &b && j < i ? std::conj(products(j, i)) : a.col(i).dot(b.col(j));
  }
  return products;
}

Matrix remainder(Matrix whole, const Matrix& basis, const Matrix& weights) {
  for (Eigen::Index i = 0; i < weights.rows(); ++i) {
    for (Eigen::Index j = 0; j < weights.cols(); ++j) whole.col(j) -= weights(i, j) * basis.col(i);
  }
  return whole;
}

}  // namespace

// The amplitudes follow linearly from the poles, and are projected out (Golub and Pereyra, in Kaufman's
// form).
struct Subband::Projection {
  double cost = 0;
  Matrix amplitudes;
  Matrix curvature;
  Matrix gradient;
};

Subband::Subband(const Residual& residual, std::span<const Pole> covered, std::span<const Pole> present) {
  constexpr double kWidths = 8;
  constexpr double kMarginBins = 10;
  std::size_t index = residual.levels().size();
  for (const Pole& pole : covered) index = std::min(index, residual.level_for(pole));
  const Residual::Level& level = residual.levels()[index];
  length_ = level.length();
  first_ = length_;
  std::size_t end = 0;
  for (const Pole& pole : covered) {
    const auto [from, to] =
        level.around(pole.angle(), kWidths * pole.width(length_) + kMarginBins * level.bin_angle());
    first_ = std::min(first_, from);
    end = std::max(end, to);
  }
  bins_ = end - first_;
  for (std::size_t channel = 0; channel < level.bins.size(); ++channel) {
    values_.insert(values_.end(), &level.bins[channel][first_], &level.bins[channel][end]);
    for (const Pole& pole : present) {
      Line line(pole.s, length_, first_);
      for (std::size_t bin = 0; bin < bins_; ++bin, line.next())
        values_[channel * bins_ + bin] += 0.5 * pole.amplitude[channel] * line.value();
    }
  }
}

bool Subband::holds(const Pole& pole) const {
  const double bin = pole.angle() * static_cast<double>(length_) / (2 * std::numbers::pi);
  return bin > static_cast<double>(first_) && bin < static_cast<double>(first_ + bins_);
}

Subband::Projection Subband::project(const std::vector<Pole>& poles) const {
  const Eigen::Index count = std::ssize(poles);
  const Eigen::Index rows = static_cast<Eigen::Index>(bins_);
  const Matrix values = Eigen::Map<const Matrix>(values_.data(), rows, std::ssize(values_) / rows);
  Matrix lines = Matrix::Ones(rows, count + 1);
  Matrix slopes(rows, count);
  for (Eigen::Index k = 0; k < count; ++k) {
    Line line(poles[k].s, length_, first_);
    for (Eigen::Index bin = 0; bin < rows; ++bin, line.next()) {
      lines(bin, k) = 0.5 * line.value();
      slopes(bin, k) = 0.5 * line.derivative();
    }
  }
  const Eigen::LDLT<Matrix> gram(inner(lines, lines));
  const Matrix weights = gram.solve(inner(lines, values));
  const Matrix residual = remainder(values, lines, weights);
  slopes = remainder(slopes, lines, gram.solve(inner(lines, slopes)));
  const Matrix by_channel = weights.topRows(count).transpose();
  return {residual.squaredNorm(), weights, inner(slopes, slopes).cwiseProduct(inner(by_channel, by_channel)),
          inner(slopes, residual).cwiseProduct(by_channel.adjoint()).rowwise().sum()};
}

double Subband::fit(std::vector<Pole>& poles) const {
  constexpr int kMostSteps = 25;
  const double length = static_cast<double>(length_);
  Projection best = project(poles);
  double damping = 1e-3;
  for (int step = 0; step < kMostSteps && damping < 1e5 && !poles.empty(); ++step) {
    Matrix damped = best.curvature;
    damped.diagonal() *= 1 + damping;
    const Matrix moves = damped.ldlt().solve(best.gradient);
    std::vector<Pole> moved = poles;
    for (Eigen::Index k = 0; k < moves.rows(); ++k) {
      const Complex s =
          moved[k].s + moves(k) / std::max(1.0, std::abs(moves(k)) / (2 * moved[k].width(length_)));
      moved[k].s = {std::min(s.real(), 1 / length), s.imag()};
    }
    Projection trial = project(moved);
    if (!(trial.cost < best.cost)) {
      damping = std::max(10 * damping, 1e-3);
      continue;
    }
    const bool settled = (best.cost - trial.cost) * static_cast<double>(bins_) < 0.1 * trial.cost;
    best = std::move(trial);
    poles = std::move(moved);
    damping /= 10;
    if (settled) break;
  }
  const Eigen::Index count = std::ssize(poles);
  const Matrix identity = Matrix::Identity(count, count);
  const Matrix covariance = count > 0 ? Matrix(best.curvature.ldlt().solve(identity)) : identity;
  for (Eigen::Index k = 0; k < count; ++k) {
    poles[k].amplitude.clear();
    for (const Complex amplitude : best.amplitudes.row(k)) poles[k].amplitude.push_back(amplitude);
    poles[k].uncertainty =
        std::sqrt(std::abs(covariance(k, k)) * best.cost / (2 * static_cast<double>(values_.size())));
  }
  return best.cost;
}

}  // namespace chladni
