#include "analysis/responses/misfit.hpp"

#include <algorithm>
#include <numbers>

#include "analysis/median.hpp"

namespace chladni {
namespace {

// Data without noise is fitted to this share of its level.
constexpr double kFinestShare = 0.003;

// The variance of either part of a value's noise, from its second difference. The median of many of these
// passes over the resonances.
double noise_variance(const std::vector<Complex>& values, std::size_t i) {
  const std::size_t middle = std::clamp<std::size_t>(i, 1, values.size() - 2);
  return std::norm(values[middle - 1] - 2.0 * values[middle] + values[middle + 1]) / (12 * std::numbers::ln2);
}

// One over the deviation that the fit should allow for, over some frequencies of some paths.
double weight_of(const std::vector<double>& variances, const std::vector<double>& squares) {
  const double square = median(squares);
  return square > 0 ? 1 / std::sqrt(median(variances) + kFinestShare * kFinestShare * square + 1e-300) : 0;
}

std::vector<double> peak_levels_of(const Transfers& transfers) {
  const std::vector<double>& omegas = transfers.omegas;
  const std::size_t paths = transfers.mobilities.size();
  std::vector<double> levels(omegas.size() * paths);
  for (std::size_t first = 0, end = 0; first < omegas.size(); first = end) {
    end = std::ranges::upper_bound(omegas, 1.01 * omegas[first]) - omegas.begin();
    const std::size_t low = std::ranges::lower_bound(omegas, 0.975 * omegas[first]) - omegas.begin();
    const std::size_t high = std::ranges::upper_bound(omegas, 1.035 * omegas[first]) - omegas.begin();
    for (std::size_t path = 0; path < paths; ++path) {
      double square = 1e-300;
      for (std::size_t i = low; i < high; ++i)
        square = std::max(square, std::norm(transfers.mobilities[path].values[i]));
      for (std::size_t i = first; i < end; ++i) levels[i * paths + path] = std::sqrt(square);
    }
  }
  return levels;
}

}  // namespace

Misfit::Misfit(const Transfers& transfers) : transfers_(transfers), peak_levels_(peak_levels_of(transfers)) {
  constexpr std::size_t kRun = 8;
  constexpr std::size_t kReach = 32;
  const std::vector<Transfer>& paths = transfers.mobilities;
  const std::size_t count = transfers.omegas.size();
  frequency_weight_.assign(count, 1);
  const auto weigh_paths = [&] {
    path_weight_.clear();
    for (const Transfer& path : paths) {
      std::vector<double> variances;
      std::vector<double> squares;
      for (std::size_t i = 0; i < count; ++i) {
        variances.push_back(noise_variance(path.values, i) * std::pow(frequency_weight_[i], 2));
        squares.push_back(std::norm(path.values[i] * frequency_weight_[i]));
      }
      path_weight_.push_back(weight_of(variances, squares));
    }
  };
  weigh_paths();
  for (std::size_t first = 0; first < count; first += kRun) {
    std::vector<double> variances;
    std::vector<double> squares;
    for (std::size_t i = first - std::min(first, kReach); i < std::min(count, first + kRun + kReach); ++i) {
      for (std::size_t path = 0; path < paths.size(); ++path) {
        variances.push_back(noise_variance(paths[path].values, i) * std::pow(path_weight_[path], 2));
        squares.push_back(std::norm(paths[path].values[i] * path_weight_[path]));
      }
    }
    std::fill_n(&frequency_weight_[first], std::min(kRun, count - first), weight_of(variances, squares));
  }
  weigh_paths();
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t path = 0; path < paths.size(); ++path)
      residual_.push_back(frequency_weight_[i] * path_weight_[path] * paths[path].values[i]);
  }
}

Misfit::Band Misfit::between(double low_omega, double high_omega) const {
  constexpr std::ptrdiff_t kMargin = 3;
  const std::vector<double>& omegas = transfers_.omegas;
  return {static_cast<std::size_t>(std::max<std::ptrdiff_t>(
              0, std::ranges::lower_bound(omegas, low_omega) - omegas.begin() - kMargin)),
          std::min<std::size_t>(omegas.size(),
                                std::ranges::upper_bound(omegas, high_omega) - omegas.begin() + kMargin)};
}

double Misfit::cost(Band band) const {
  double sum = 0;
  for (std::size_t i = band.first * path_weight_.size(); i < band.end * path_weight_.size(); ++i)
    sum += residual_[i].real() * residual_[i].real() + residual_[i].imag() * residual_[i].imag();
  return sum;
}

double Misfit::values_in(Band band) const {
  return 2 * static_cast<double>((band.end - band.first) * path_weight_.size());
}

double Misfit::strength(const PortMode& mode, std::size_t path) const {
  return path_weight_[path] * mode.shape[transfers_.mobilities[path].from] *
         mode.shape[transfers_.mobilities[path].to];
}

void Misfit::include(std::span<const PortMode> modes, Band band, double sign) {
  std::vector<double> strengths(path_weight_.size());
  for (const PortMode& mode : modes) {
    for (std::size_t path = 0; path < strengths.size(); ++path) strengths[path] = sign * strength(mode, path);
    for (std::size_t i = band.first; i < band.end; ++i) {
      const Complex mobility = frequency_weight_[i] * mode.mobility(transfers_.omegas[i]);
      for (std::size_t path = 0; path < strengths.size(); ++path)
        residual_[i * strengths.size() + path] -= strengths[path] * mobility;
    }
  }
}

double Misfit::difference(std::span<const PortMode> a, std::span<const PortMode> b, Band band) const {
  double largest = 0;
  std::vector<Complex> sums(path_weight_.size());
  for (std::size_t i = band.first; i < band.end; ++i) {
    std::ranges::fill(sums, 0);
    for (const auto& [modes, sign] : {std::pair(a, 1.0), std::pair(b, -1.0)}) {
      for (const PortMode& mode : modes) {
        const Complex mobility = sign * mode.mobility(transfers_.omegas[i]);
        for (std::size_t path = 0; path < sums.size(); ++path) sums[path] += strength(mode, path) * mobility;
      }
    }
    for (std::size_t path = 0; path < sums.size(); ++path) {
      if (path_weight_[path] > 0)
        largest = std::max(
            largest, std::norm(sums[path] / (path_weight_[path] * peak_levels_[i * sums.size() + path])));
    }
  }
  return std::sqrt(largest);
}

double Misfit::finest_loss(double omega) const {
  const std::vector<double>& omegas = transfers_.omegas;
  const std::size_t after =
      std::clamp<std::size_t>(std::ranges::lower_bound(omegas, omega) - omegas.begin(), 1, omegas.size() - 1);
  return std::min(0.1, (omegas[after] - omegas[after - 1]) / omegas[after]);
}

// Each path's own best strength, and then the nearest products of a shape with itself, by alternating least
// squares.
double Misfit::shape_for(PortMode& mode) const {
  const std::vector<Transfer>& paths = transfers_.mobilities;
  const Band band = between(mode.omega / (1 + 3 * mode.loss_factor), mode.omega * (1 + 3 * mode.loss_factor));
  std::vector<double> own(paths.size());
  double squares = 1e-300;
  for (std::size_t i = band.first; i < band.end; ++i) {
    const Complex mobility = frequency_weight_[i] * mode.mobility(transfers_.omegas[i]);
    squares += mobility.real() * mobility.real() + mobility.imag() * mobility.imag();
    for (std::size_t path = 0; path < own.size(); ++path)
      own[path] += (std::conj(mobility) * residual_[i * own.size() + path]).real();
  }
  for (double& value : own) value /= squares;
  mode.shape.assign(transfers_.points, 0);
  std::size_t pivot = paths.size();
  for (std::size_t path = 0; path < paths.size(); ++path) {
    if (paths[path].from == paths[path].to && own[path] > (pivot < paths.size() ? own[pivot] : 0))
      pivot = path;
  }
  if (pivot == paths.size()) return 0;
  mode.shape[paths[pivot].from] = std::sqrt(own[pivot] / path_weight_[pivot]);
  for (std::size_t step = 0; step < 3 * mode.shape.size(); ++step) {
    const std::size_t point = (paths[pivot].from + 1 + step) % mode.shape.size();
    double projection = 0;
    double norm = 0;
    double alone = 0;
    for (std::size_t path = 0; path < paths.size(); ++path) {
      const auto [from, to] = std::pair(paths[path].from, paths[path].to);
      if (from != point && to != point) continue;
      const double other = path_weight_[path] * mode.shape[from == point ? to : from];
      projection += other * own[path];
      norm += other * other;
      if (from == to && own[path] > 0) alone = std::sqrt(own[path] / path_weight_[path]);
    }
    mode.shape[point] = norm > 0 ? projection / norm : alone;
  }
  double gain = 0;
  for (std::size_t path = 0; path < paths.size(); ++path)
    gain += strength(mode, path) * (2 * own[path] - strength(mode, path));
  return gain * squares;
}

// Modes outside the band stand for all that lie there, and must not ring like real ones.
void Misfit::keep_in_bounds(PortMode& mode) const {
  const std::vector<double>& omegas = transfers_.omegas;
  mode.omega = std::clamp(mode.omega, omegas.front() / 20, 2 * omegas.back());
  mode.loss_factor = std::clamp(
      mode.loss_factor, mode.omega > 1.02 * omegas.back() ? 0.01 : 0.05 * finest_loss(mode.omega), 1.0);
}

}  // namespace chladni
