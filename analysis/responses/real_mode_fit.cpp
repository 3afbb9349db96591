#include "analysis/responses/real_mode_fit.hpp"

#include <algorithm>
#include <array>

#include "analysis/median.hpp"

namespace chladni {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kLongestDelayS = 0.1;

// Each value counts in proportion to the level around it, unless that is mostly noise.
double delay_weight(const std::vector<Complex>& values, std::size_t index) {
  constexpr std::size_t kReach = 12;
  std::vector<double> squares;
  std::vector<double> roughness;
  for (std::size_t i = std::max(index, kReach + 1) - kReach; i <= index + kReach && i + 1 < values.size();
       ++i) {
    squares.push_back(std::norm(values[i]));
    roughness.push_back(
        std::pow(std::abs(values[i - 1]) - 2 * std::abs(values[i]) + std::abs(values[i + 1]), 2));
  }
  return 1 / std::sqrt(std::max(median(squares), std::norm(values[index]) / 4) + 100 * median(roughness) +
                       1e-300);
}

}  // namespace

RealModeFit::RealModeFit(const std::vector<double>& frequency_hz, const std::vector<Complex>& mobility,
                         const std::vector<Resonance>& resonances)
    : count_(std::min(resonances.size(), kMostModes)) {
  constexpr std::size_t kMostLines = 2000;
  const std::size_t end =
      count_ < resonances.size()
          ? std::ranges::lower_bound(frequency_hz, resonances[count_].frequency_hz) - frequency_hz.begin()
          : frequency_hz.size();
  const std::size_t stride = 1 + end / kMostLines;
  // Even steps would let delays of one over the step pass for none.
  for (std::size_t run = 0; run < end / stride; ++run) {
    const std::size_t i = run * stride + (run * run * 7 + run / 3) % stride;
    omegas_.push_back(2 * pi * frequency_hz[i]);
    weights_.push_back(delay_weight(mobility, i));
    values_.push_back(weights_.back() * mobility[i]);
  }
  const double step_hz = (frequency_hz[end - 1] - frequency_hz.front()) / static_cast<double>(end);
  longest_s_ = std::min(kLongestDelayS, 0.25 / step_hz);
  make_curves(resonances);
  trust(VectorXd::Ones(curves_.rows()));
}

// A few more modes and a dashpot stand for all outside the band.
void RealModeFit::make_curves(const std::vector<Resonance>& resonances) {
  std::vector<PortMode> modes;
  for (std::size_t k = 0; k < count_; ++k)
    modes.push_back({2 * pi * resonances[k].frequency_hz, resonances[k].loss_factor, {}});
  for (const double omega :
       {0.0, 0.8 * omegas_.front(), 1.06 * omegas_.back(), 1.3 * omegas_.back(), 4 * omegas_.back()})
    modes.push_back({omega, 0.02, {}});
  curves_ = MatrixXd::Zero(2 * std::ssize(omegas_), std::ssize(modes) + 1);
  for (Index i = 0; i < std::ssize(omegas_); ++i) {
    for (Index k = 0; k < std::ssize(modes); ++k) {
      const Complex value = weights_[i] * modes[k].mobility(omegas_[i]);
      curves_(2 * i, k) = value.real();
      curves_(2 * i + 1, k) = value.imag();
    }
    curves_(2 * i, std::ssize(modes)) = weights_[i];
  }
}

void RealModeFit::trust(const VectorXd& shares) {
  trust_ = shares;
  MatrixXd normal = curves_.transpose() * MatrixXd(trust_.asDiagonal() * curves_);
  normal.diagonal() = normal.diagonal().array() * (1 + 1e-10) + 1e-300;
  solver_.compute(normal);
}

VectorXd RealModeFit::advanced(double delay_s) const {
  VectorXd parts(curves_.rows());
  for (Index i = 0; i < std::ssize(omegas_); ++i) {
    const Complex value = values_[i] * std::polar(1.0, omegas_[i] * delay_s);
    parts(2 * i) = value.real();
    parts(2 * i + 1) = value.imag();
  }
  return parts;
}

VectorXd RealModeFit::residual(const VectorXd& parts) const {
  return parts -
         curves_ * VectorXd(solver_.solve(VectorXd(curves_.transpose() * trust_.cwiseProduct(parts))));
}

// The mean square around each row. No fit is believed to better than a few parts in a thousand.
VectorXd RealModeFit::local_misfits(double delay_s) const {
  const VectorXd left = residual(advanced(delay_s));
  const Index reach = std::max<Index>(30, left.size() / 50);
  VectorXd local(left.size());
  for (Index row = 0; row < left.size(); ++row) {
    const Index first = std::max<Index>(0, row - reach);
    const Index rows = std::min(left.size(), row + reach) - first;
    local[row] = left.segment(first, rows).squaredNorm() / static_cast<double>(rows) + 1e-5;
  }
  return local;
}

RealModeFit RealModeFit::focused(double delay_s) const {
  RealModeFit fit = *this;
  for (int round = 0; round < 2; ++round) fit.trust(fit.local_misfits(delay_s).cwiseInverse());
  return fit;
}

double RealModeFit::misfit(double delay_s) const {
  const VectorXd parts = advanced(delay_s);
  return trust_.dot(residual(parts).cwiseAbs2()) / (trust_.dot(parts.cwiseAbs2()) + 1e-300);
}

double RealModeFit::typical_misfit(double delay_s) const {
  return std::exp(local_misfits(delay_s).array().log().mean());
}

std::vector<double> RealModeFit::residues(double delay_s) const {
  const VectorXd all = solver_.solve(VectorXd(curves_.transpose() * trust_.cwiseProduct(advanced(delay_s))));
  return {all.data(), all.data() + count_};
}

double RealModeFit::active_share(double delay_s) const {
  const VectorXd turned = advanced(delay_s);
  std::array<double, 2> powers{1e-300, 1e-300};
  for (Index row = 0; row < turned.size(); row += 2)
    powers.at(turned(row) > 0 ? 0 : 1) += turned(row) * turned(row);
  return std::min(powers[0], powers[1]) / (powers[0] + powers[1]);
}

double RealModeFit::best_delay_s(const std::vector<double>& starts_s) const {
  const double step_s = 0.4 / omegas_.back();
  std::pair<double, double> best{HUGE_VAL, 0};
  for (const double start_s : starts_s) {
    for (int i = -8; i <= 8; ++i) best = std::min(best, {misfit(start_s + i * step_s), start_s + i * step_s});
  }
  for (int halving = 1; halving <= 10; ++halving) {
    const double middle_s = best.second;
    for (const double sign : {-1.0, 1.0}) {
      const double tried_s = middle_s + sign * std::ldexp(step_s, -halving);
      best = std::min(best, {misfit(tried_s), tried_s});
    }
  }
  return best.second;
}

// The phase of a driving point's mobility stays within a half turn. That of any mobility lies near a
// quarter turn between its resonances, where its square is therefore negative. Each gives a delay.
std::vector<double> RealModeFit::likely_delays_s() const {
  const double step_s = 0.5 / omegas_.back();
  const int steps = static_cast<int>(std::min(longest_s_ / step_s, 4e4));
  std::vector<Complex> waves;
  std::vector<Complex> turns;
  for (std::size_t i = 0; i < omegas_.size(); ++i) {
    waves.push_back(values_[i] / std::max(1.0, std::abs(values_[i])) *
                    std::polar(1.0, -omegas_[i] * steps * step_s));
    turns.push_back(std::polar(1.0, omegas_[i] * step_s));
  }
  std::array<std::pair<double, double>, 2> best{};
  for (int step = -steps; step <= steps; ++step) {
    Complex sum;
    Complex squares;
    for (std::size_t i = 0; i < waves.size(); ++i) {
      sum += waves[i];
      squares += waves[i] * waves[i];
      waves[i] *= turns[i];
    }
    best[0] = std::max(best[0], {std::abs(sum.real()), step * step_s});
    best[1] = std::max(best[1], {-squares.real(), step * step_s});
  }
  return {best[0].second, best[1].second};
}

}  // namespace chladni
