// A delay leaves the magnitudes as they are, so the resonances are known before it is. The delay is then the
// one after whose removal a sum of those modes with real residues leaves least of the mobility.
#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <map>

#include "analysis/median.hpp"
#include "analysis/responses/measured_spectra.hpp"

namespace chladni {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

constexpr std::size_t kMostDelayModes = 80;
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

// One mobility at some of its frequencies, and the real modes that may make it up.
class RealModeFit {
 public:
  RealModeFit(const std::vector<double>& grid, const std::vector<Complex>& mobility,
              const std::vector<Resonance>& resonances)
      : count_(std::min(resonances.size(), kMostDelayModes)) {
    constexpr std::size_t kMostLines = 2000;
    const std::size_t end =
        count_ < resonances.size()
            ? std::ranges::lower_bound(grid, resonances[count_].frequency_hz) - grid.begin()
            : grid.size();
    const std::size_t stride = 1 + end / kMostLines;
    // Even steps would let delays of one over the step pass for none.
    for (std::size_t run = 0; run < end / stride; ++run) {
      const std::size_t i = run * stride + (run * run * 7 + run / 3) % stride;
      omegas_.push_back(2 * pi * grid[i]);
      weights_.push_back(delay_weight(mobility, i));
      values_.push_back(weights_.back() * mobility[i]);
    }
    const double step_hz = (grid[end - 1] - grid.front()) / static_cast<double>(end);
    longest_s_ = std::min(kLongestDelayS, 0.25 / step_hz);
    make_curves(resonances);
  }

  /// The share of the sum of squares that the modes leave, once a delay is removed.
  [[nodiscard]] double misfit(double delay_s) const {
    const MatrixXd turned = advanced(delay_s);
    return (turned - curves_ * residues_of(turned)).squaredNorm() / (turned.squaredNorm() + 1e-300);
  }

  [[nodiscard]] std::vector<double> residues(double delay_s) const {
    const MatrixXd all = residues_of(advanced(delay_s));
    return {all.data(), all.data() + count_};
  }

  /// The angle by which a delay turns the highest frequency.
  [[nodiscard]] double turn_rad(double delay_s) const { return std::abs(delay_s) * omegas_.back(); }

  /// Of the power at a driving point, the share that would flow the wrong way.
  [[nodiscard]] double active_share(double delay_s) const {
    const MatrixXd turned = advanced(delay_s);
    std::array<double, 2> powers{1e-300, 1e-300};
    for (Index row = 0; row < turned.size(); row += 2)
      powers.at(turned(row) > 0 ? 0 : 1) += turned(row) * turned(row);
    return std::min(powers[0], powers[1]) / (powers[0] + powers[1]);
  }

  [[nodiscard]] double best_delay_s(double expected_s) const {
    const double step_s = 0.4 / omegas_.back();
    std::vector<double> starts = likely_delays_s();
    starts.push_back(expected_s);
    std::pair<double, double> best{HUGE_VAL, 0};
    for (const double start_s : starts) {
      for (int i = -8; i <= 8; ++i)
        best = std::min(best, {misfit(start_s + i * step_s), start_s + i * step_s});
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

 private:
  // A few more modes and a dashpot stand for all outside the band.
  void make_curves(const std::vector<Resonance>& resonances) {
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
    MatrixXd normal = curves_.transpose() * curves_;
    normal.diagonal() = normal.diagonal().array() * (1 + 1e-10) + 1e-300;
    solver_.compute(normal);
  }

  // Real and imaginary parts alternate.
  [[nodiscard]] MatrixXd advanced(double delay_s) const {
    MatrixXd parts(curves_.rows(), 1);
    for (Index i = 0; i < std::ssize(omegas_); ++i) {
      const Complex value = values_[i] * std::polar(1.0, omegas_[i] * delay_s);
      parts(2 * i) = value.real();
      parts(2 * i + 1) = value.imag();
    }
    return parts;
  }

  [[nodiscard]] MatrixXd residues_of(const MatrixXd& parts) const {
    return solver_.solve(MatrixXd(curves_.transpose() * parts));
  }

  // The phase of a driving point's mobility stays within a half turn. That of any mobility lies near a
  // quarter turn between its resonances, where its square is therefore negative. Each gives a delay.
  [[nodiscard]] std::vector<double> likely_delays_s() const {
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

  std::size_t count_;
  double longest_s_ = 0;
  std::vector<double> omegas_;
  std::vector<double> weights_;
  std::vector<Complex> values_;  // Weighted.
  MatrixXd curves_;              // [real and imaginary part of each frequency][mode]
  Eigen::LLT<MatrixXd> solver_;
};

// Damping that is not viscous turns the phase by about the loss factor, and must not pass for a delay.
double least_turn_rad(const std::vector<Resonance>& resonances) {
  std::vector<double> losses;
  for (const Resonance& resonance : resonances) losses.push_back(resonance.loss_factor);
  return std::max(0.01, 1.5 * median(losses));
}

// A delay must earn its place. Between two points more so, as waves take time to cross a real body.
double choose_delay_s(const RealModeFit& fit, double expected_s, bool is_at_force, double least_rad) {
  const double found_s = fit.best_delay_s(expected_s);
  if (fit.turn_rad(found_s - expected_s) < least_rad) return expected_s;
  const double misfit = fit.misfit(found_s);
  const bool fits_better = is_at_force ? misfit < 0.25 && 1.3 * misfit < fit.misfit(expected_s)
                                       : misfit < 0.15 && 2 * misfit < fit.misfit(expected_s);
  const bool turns_passive =
      is_at_force && fit.active_share(found_s) < 0.01 && fit.active_share(expected_s) > 0.1;
  if (!fits_better && !turns_passive) return expected_s;
  return fit.turn_rad(found_s) < least_rad ? 0 : found_s;
}

}  // namespace

Alignment remove_delays(MeasuredSpectra& spectra, const std::vector<Resonance>& resonances) {
  const std::vector<double>& grid = spectra.frequency_hz;
  Alignment alignment{{}, std::vector<std::vector<double>>(spectra.all.size())};
  std::map<std::string, double>
      at_force_s;  // By the driven point. The other sensors are expected to share it.
  for (const bool is_at_force : {true, false}) {
    for (std::size_t k = 0; k < spectra.all.size(); ++k) {
      ResponseSpectrum& spectrum = spectra.all[k];
      if (!spectrum.has_phase || (spectrum.from == spectrum.to) != is_at_force) continue;
      const double expected_s = is_at_force ? 0 : at_force_s[spectrum.from];
      // Sound takes its time to a microphone. Only a force that is late is known to be late for that too.
      double delay_s = spectrum.delay_s.value_or(std::min(0.0, expected_s));
      if (is_motion_over_force(spectrum) && !resonances.empty()) {
        const RealModeFit fit(grid, as_mobility(spectrum, grid), resonances);
        if (!spectrum.delay_s)
          delay_s = choose_delay_s(fit, expected_s, is_at_force, least_turn_rad(resonances));
        if (resonances.size() <= kMostDelayModes && fit.misfit(delay_s) < 0.15)
          alignment.residues[k] = fit.residues(delay_s);
      }
      if (is_at_force) at_force_s[spectrum.from] = delay_s;
      if (delay_s == 0) continue;
      for (std::size_t i = 0; i < grid.size(); ++i)
        spectrum.values[i] *= std::polar(1.0, 2 * pi * grid[i] * delay_s);
      alignment.delays.push_back({spectrum.from, spectrum.to, delay_s, spectrum.delay_s.has_value()});
    }
  }
  return alignment;
}

}  // namespace chladni
