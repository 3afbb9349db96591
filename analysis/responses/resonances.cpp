// The squared magnitude of any sum of modes is a rational function of f^2. Its partial fractions are, for
// each mode,
//   (a + b x) / (x^2 + f^2 / fn^2),  with x = (1 - f^2 / fn^2) / loss_factor,
// where a and b hold the mode's strength and its interference with all the others. Near one mode, the distant
// ones and the noise are a polynomial. So only the frequencies and loss factors are nonlinear unknowns, and
// neither the phase nor the signs of the shapes nor the measured quantity are needed.
#include "analysis/responses/resonances.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace chladni {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// A mode, and the peak that it must stay near.
struct PeakMode {
  double frequency_hz = 0;
  double width_hz = 0;
  SpectralPeak seed;
  double misfit = HUGE_VAL;  // Around it, as a share of its height.
};

// The powers around one peak, weighted, and what some modes leave of them.
class PeakWindow {
 public:
  PeakWindow(const std::vector<double>& grid, const std::vector<std::vector<double>>& powers,
             const PeakMode& mode)
      : centre_hz_(mode.frequency_hz),
        step_hz_(spacing_near(grid, centre_hz_)),
        reach_hz_(std::max(4 * mode.width_hz, 7 * step_hz_)) {
    constexpr Index kMostRows = 300;
    const Index first =
        std::ranges::lower_bound(grid, std::max(centre_hz_ - reach_hz_, centre_hz_ / 3)) - grid.begin();
    const Index lines = std::ranges::upper_bound(grid, centre_hz_ + reach_hz_) - grid.begin() - first;
    const Index run = 1 + lines / kMostRows;
    at_hz_.resize(lines / run);
    values_ = MatrixXd::Zero(lines / run, std::ssize(powers));
    for (Index i = 0; i < run * rows(); ++i) {
      at_hz_[i / run] += grid[first + i] / static_cast<double>(run);
      for (Index k = 0; k < values_.cols(); ++k) values_(i / run, k) += powers[k][first + i];
    }
    weigh();
  }

  [[nodiscard]] Index rows() const { return values_.rows(); }
  [[nodiscard]] double reach_hz() const { return reach_hz_; }
  [[nodiscard]] double frequency_hz(Index row) const { return at_hz_[row]; }
  /// Whether there are so many values for each unknown.
  [[nodiscard]] bool determines(std::size_t modes, std::size_t moving, double times) const {
    return static_cast<double>(rows()) >= times * static_cast<double>(kBackground + 2 * (modes + moving));
  }

  [[nodiscard]] MatrixXd residual(const std::vector<PeakMode>& modes) const {
    MatrixXd curves(rows(), kBackground + 2 * std::ssize(modes));
    for (Index i = 0; i < rows(); ++i) {
      const double offset = (at_hz_[i] - centre_hz_) / reach_hz_;
      curves(i, 0) = weights_[i];
      for (Index power = 1; power < kBackground; ++power) curves(i, power) = curves(i, power - 1) * offset;
      for (Index k = 0; k < std::ssize(modes); ++k) {
        const double ratio = at_hz_[i] / modes[k].frequency_hz;
        const double x = (1 - ratio * ratio) * modes[k].frequency_hz / modes[k].width_hz;
        curves(i, kBackground + 2 * k) = weights_[i] / (x * x + ratio * ratio);
        curves(i, kBackground + 2 * k + 1) = x * curves(i, kBackground + 2 * k);
      }
    }
    MatrixXd normal = curves.transpose() * curves;
    normal.diagonal() = normal.diagonal().array() * (1 + 1e-11) + 1e-300;
    return values_ - curves * MatrixXd(normal.llt().solve(MatrixXd(curves.transpose() * values_)));
  }

  /// Moves the first few modes by Levenberg and Marquardt's method, and returns the sum of squares.
  double fit(std::vector<PeakMode>& modes, std::size_t moving) const {
    constexpr double kNudge = 1e-4;
    const Index unknowns = 2 * static_cast<Index>(moving);
    MatrixXd left = residual(modes);
    MatrixXd slopes(left.size(), unknowns);
    double damping = 1e-3;
    for (int step = 0, accepted = 1; step < 40 && damping < 1e4; ++step) {
      for (Index j = 0; j < unknowns && accepted != 0; ++j) {
        MatrixXd nudge = MatrixXd::Zero(unknowns, 1);
        nudge(j) = kNudge;
        slopes.col(j) = MatrixXd((left - residual(moved(modes, nudge, false))) / kNudge).reshaped();
      }
      MatrixXd normal = slopes.transpose() * slopes;
      normal.diagonal() = normal.diagonal().array() * (1 + damping) + 1e-300;
      const std::vector<PeakMode> tried =
          moved(modes, normal.llt().solve(MatrixXd(slopes.transpose() * left.reshaped())), true);
      const MatrixXd after = residual(tried);
      const double share = after.squaredNorm() / left.squaredNorm();
      accepted = share < 1 ? 1 : 0;
      damping *= accepted != 0 ? 0.2 : 8;
      if (accepted == 0) continue;
      modes = tried;
      left = after;
      if (share > 0.9995) break;
    }
    return left.squaredNorm();
  }

 private:
  static constexpr Index kBackground = 3;

  // Below the peak's own level an error counts as one of magnitude, and above it in proportion.
  void weigh() {
    std::vector<double> sums;
    for (Index i = 0; i < rows(); ++i) sums.push_back(values_.row(i).sum());
    if (sums.empty()) return;
    const Index middle =
        std::min<Index>(std::ranges::lower_bound(at_hz_, centre_hz_) - at_hz_.begin(), rows() - 1);
    const double peak = std::max(sums[middle], sums[std::max<Index>(middle - 1, 0)]);
    for (Index i = 0; i < rows(); ++i) {
      const double level =
          (sums[std::max<Index>(i - 1, 0)] + sums[i] + sums[std::min(i + 1, rows() - 1)]) / 3;
      weights_.push_back(1 / (2 * std::sqrt((level + 0.02 * peak) * (level + peak)) + 1e-300));
      values_.row(i) *= weights_.back();
    }
  }

  // The frequencies move in units of their widths, and the widths by their logarithms.
  [[nodiscard]] std::vector<PeakMode> moved(std::vector<PeakMode> modes, const MatrixXd& moves,
                                            bool bounded) const {
    for (Index k = 0; 2 * k < moves.size(); ++k) {
      PeakMode& mode = modes[k];
      mode.frequency_hz += std::max(mode.width_hz, step_hz_ / 2) * std::clamp(moves(2 * k), -0.5, 0.5);
      mode.width_hz *= std::exp(std::clamp(moves(2 * k + 1), -0.7, 0.7));
      if (!bounded) continue;
      const double leeway_hz =
          std::min(std::max(1.5 * mode.seed.width_hz, step_hz_), 0.3 * mode.seed.frequency_hz);
      mode.frequency_hz = std::clamp(mode.frequency_hz, mode.seed.frequency_hz - leeway_hz,
                                     mode.seed.frequency_hz + leeway_hz);
      mode.width_hz = std::min(
          {std::max(mode.width_hz, mode.seed.width_hz / 5), 5 * mode.seed.width_hz, mode.frequency_hz});
    }
    return modes;
  }

  double centre_hz_;
  double step_hz_;
  double reach_hz_;
  std::vector<double> at_hz_;
  std::vector<double> weights_;
  MatrixXd values_;  // [frequency][spectrum]
};

class ResonanceSearch {
 public:
  ResonanceSearch(const std::vector<double>& grid, const std::vector<std::vector<double>>& powers,
                  const std::vector<SpectralPeak>& peaks)
      : grid_(grid), powers_(powers) {
    for (const SpectralPeak& peak : peaks)
      modes_.push_back({peak.frequency_hz, std::min(peak.width_hz, peak.frequency_hz), peak});
  }

  [[nodiscard]] const std::vector<PeakMode>& modes() const { return modes_; }

  void refine() {
    for (std::size_t own = 0; own < modes_.size(); ++own) {
      const PeakWindow window(grid_, powers_, modes_[own]);
      Group group = group_of(own, window);
      if (!window.determines(group.modes.size(), group.moving, 1)) continue;
      const double cost = window.fit(group.modes, group.moving);
      modes_[own] = group.modes.front();
      modes_[own].misfit = std::sqrt(cost);
    }
    std::ranges::stable_sort(modes_, {}, &PeakMode::frequency_hz);
    // Two that have run together are one, and the narrower has fitted the noise.
    for (std::size_t i = modes_.size(); i-- > 1;) {
      const PeakMode& below = modes_[i - 1];
      const PeakMode& above = modes_[i];
      if (above.frequency_hz - below.frequency_hz < 0.15 * std::min(below.width_hz, above.width_hz))
        modes_.erase(modes_.begin() +
                     static_cast<std::ptrdiff_t>(below.width_hz < above.width_hz ? i - 1 : i));
    }
  }

  // A mode that makes no peak of its own shows as a shoulder on another's.
  void split() {
    for (std::size_t own = 0, count = modes_.size(); own < count; ++own) {
      const PeakWindow window(grid_, powers_, modes_[own]);
      const Group group = group_of(own, window);
      if (window.determines(group.modes.size() + 1, group.moving + 1, 1.5)) try_another(window, group);
    }
    std::ranges::stable_sort(modes_, {}, &PeakMode::frequency_hz);
  }

 private:
  // A mode, then those that overlap it and move with it, then those that only reach into its window.
  struct Group {
    std::vector<PeakMode> modes;
    std::vector<std::size_t> places;
    std::size_t moving = 0;
  };

  [[nodiscard]] Group group_of(std::size_t own, const PeakWindow& window) const {
    constexpr std::size_t kMostMoving = 3;
    constexpr std::size_t kMostNeighbours = 10;
    const auto gap_hz = [&](std::size_t other) {
      return other == own ? -1 : std::abs(modes_[other].frequency_hz - modes_[own].frequency_hz);
    };
    std::vector<std::size_t> nearest(modes_.size());
    std::iota(nearest.begin(), nearest.end(), 0);
    std::ranges::stable_sort(nearest, {}, gap_hz);
    Group group;
    for (const std::size_t other : nearest) {
      const bool moves = group.moving == group.modes.size() && group.moving < kMostMoving &&
                         gap_hz(other) < std::min(2 * (modes_[own].width_hz + modes_[other].width_hz),
                                                  0.7 * window.reach_hz());
      if (other != own && (group.modes.size() > kMostNeighbours || gap_hz(other) > 3 * window.reach_hz() ||
                           !window.determines(group.modes.size() + 1, group.moving + (moves ? 1 : 0), 1.2)))
        break;
      group.modes.push_back(modes_[other]);
      group.places.push_back(other);
      group.moving += moves ? 1 : 0;
    }
    return group;
  }

  // It must explain nearly all of a misfit that is larger than a sensor's own errors.
  void try_another(const PeakWindow& window, const Group& group) {
    constexpr double kLeastMisfit = 0.004;
    constexpr double kLargestShareLeft = 0.15;
    std::vector<PeakMode> without = group.modes;
    double least = kLargestShareLeft * window.fit(without, group.moving);
    Index worst = 0;
    if (std::sqrt(window.residual(without).rowwise().squaredNorm().maxCoeff(&worst)) < kLeastMisfit) return;
    const PeakMode& own = group.modes.front();
    std::vector<PeakMode> best;
    for (const double start_hz : {window.frequency_hz(worst), own.frequency_hz - 0.45 * own.width_hz,
                                  own.frequency_hz + 0.45 * own.width_hz}) {
      std::vector<PeakMode> with = group.modes;
      with.insert(with.begin(), {start_hz, 0.7 * own.width_hz, {start_hz, own.width_hz}});
      const double cost = window.fit(with, group.moving + 1);
      if (cost < least && is_a_mode(with, window)) std::tie(least, best) = std::pair(cost, with);
    }
    if (best.empty()) return;
    for (std::size_t i = 0; i < group.moving; ++i) modes_[group.places[i]] = best[i + 1];
    modes_.push_back(best.front());
  }

  // Not one that has run to its bounds or out of the window, or that only reshapes another.
  [[nodiscard]] bool is_a_mode(const std::vector<PeakMode>& modes, const PeakWindow& window) const {
    const PeakMode& fresh = modes.front();
    const double widening = fresh.width_hz / fresh.seed.width_hz;
    return widening > 0.21 && widening < 3 && fresh.width_hz > spacing_near(grid_, fresh.frequency_hz) &&
           std::abs(fresh.frequency_hz - fresh.seed.frequency_hz) < 1.45 * fresh.seed.width_hz &&
           fresh.frequency_hz - fresh.width_hz / 2 > window.frequency_hz(0) &&
           fresh.frequency_hz + fresh.width_hz / 2 < window.frequency_hz(window.rows() - 1) &&
           std::none_of(modes.begin() + 1, modes.end(), [&fresh](const PeakMode& other) {
             return std::abs(other.frequency_hz - fresh.frequency_hz) <
                    0.15 * (other.width_hz + fresh.width_hz);
           });
  }

  const std::vector<double>& grid_;
  const std::vector<std::vector<double>>& powers_;
  std::vector<PeakMode> modes_;
};

}  // namespace

std::vector<Resonance> find_resonances(const std::vector<double>& frequency_hz,
                                       std::vector<std::vector<double>> powers, bool is_windowed) {
  // Each spectrum counts alike, whatever its unit.
  std::vector<double> magnitudes(frequency_hz.size());
  for (std::vector<double>& power : powers) {
    const double total = std::accumulate(power.begin(), power.end(), 1e-300);
    for (std::size_t i = 0; i < power.size(); ++i) magnitudes[i] += power[i] /= total;
  }
  for (double& magnitude : magnitudes) magnitude = std::sqrt(magnitude);
  ResonanceSearch search(frequency_hz, powers, find_spectral_peaks(frequency_hz, magnitudes));
  for (int round = 0; round < 4; ++round) {
    if (!is_windowed && round >= 2) search.split();
    search.refine();
  }
  std::vector<Resonance> resonances;
  for (PeakMode mode : search.modes()) {
    // A peak of a few lines that no mode fits has the window's shape, and that is nearly a parabola.
    const double step_hz = spacing_near(frequency_hz, mode.frequency_hz);
    if (is_windowed && mode.seed.width_hz < 3 * step_hz && mode.misfit > 0.003)
      mode = {mode.seed.frequency_hz, std::min(mode.seed.width_hz, mode.seed.frequency_hz), mode.seed};
    const std::size_t after = std::clamp<std::size_t>(
        std::ranges::lower_bound(frequency_hz, mode.frequency_hz) - frequency_hz.begin(), 1,
        magnitudes.size() - 1);
    resonances.push_back({mode.frequency_hz, mode.width_hz / mode.frequency_hz,
                          std::max(magnitudes[after - 1], magnitudes[after])});
  }
  std::ranges::stable_sort(resonances, {}, &Resonance::frequency_hz);
  return resonances;
}

}  // namespace chladni
