#include <algorithm>
#include <cmath>

#include "analysis/median.hpp"
#include "analysis/responses/resonances.hpp"

namespace chladni {
namespace {

// From its deepest dip to its highest peak, pure noise spans about eight deviations.
constexpr double kDeviations = 9;
// A decibel.
constexpr double kLeastProminence = 0.11;
// Scatter in proportion to the level is believed up to this share. Any more is noise of its own level.
constexpr double kLargestRelativeScatter = 0.07;

std::vector<double> moving_mean(const std::vector<double>& values, std::size_t span) {
  std::vector<double> means;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t reach = std::min({span / 2, i, values.size() - 1 - i});
    double sum = 0;
    for (std::size_t j = i - reach; j <= i + reach; ++j) sum += values[j];
    means.push_back(sum / static_cast<double>(2 * reach + 1));
  }
  return means;
}

// For each value, the least one between it and the last higher one before it, or the start. Rounding makes
// equal tops, of which only one may count as the higher.
std::vector<double> bases_before(const std::vector<double>& values, bool stops_at_equal) {
  std::vector<double> bases(values);
  std::vector<std::size_t> higher;
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (; !higher.empty(); higher.pop_back()) {
      if (values[higher.back()] > values[i] || (stops_at_equal && values[higher.back()] == values[i])) break;
      bases[i] = std::min(bases[i], bases[higher.back()]);
    }
    higher.push_back(i);
  }
  return bases;
}

// How far a peak must stand over its base. The deviation of a value comes from the second differences around
// it. Programs pad their transforms, so that neighbouring lines share their noise, and the differences must
// reach further than that.
double least_prominence(const std::vector<double>& grid, const std::vector<double>& values, std::size_t index,
                        std::size_t span) {
  constexpr std::ptrdiff_t kSamplesASide = 64;
  // The median size of a second difference of normal noise, in deviations.
  constexpr double kMedianDifference = 1.652;
  const double reach_hz = std::max(0.003 * grid[index], std::min(1.5, 0.003 * grid.back()));
  const double lines =
      std::min(reach_hz / spacing_near(grid, grid[index]), static_cast<double>(values.size()) / 16);
  const std::ptrdiff_t lag = std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(span), std::lround(lines));
  std::vector<double> differences;
  std::vector<double> shares;
  std::vector<double> levels;
  for (std::ptrdiff_t step = -kSamplesASide; step <= kSamplesASide; ++step) {
    const std::ptrdiff_t i = static_cast<std::ptrdiff_t>(index) + step * ((lag + 1) / 2);
    if (i < lag || i + lag >= std::ssize(values)) continue;
    differences.push_back(std::abs(values[i - lag] - 2 * values[i] + values[i + lag]) / kMedianDifference);
    levels.push_back(values[i]);
    shares.push_back(differences.back() / (values[i] + 1e-300));
  }
  // Where there is little but noise, a peak must also stand over the usual level, and not only over a dip.
  const bool is_noisy = median(shares) * std::sqrt(static_cast<double>(span)) > 0.12;
  if (is_noisy && values[index] - median(levels) < 7.5 * median(differences)) return HUGE_VAL;
  return kDeviations *
         std::max(median(differences), std::min(median(shares), kLargestRelativeScatter) * values[index]);
}

// Of the parabola through three levels.
double vertex_hz(const std::vector<double>& grid, const std::vector<double>& values, std::size_t peak) {
  const double rise = std::log(values[peak] / (values[peak - 1] + 1e-300));
  const double fall = std::log(values[peak] / (values[peak + 1] + 1e-300));
  const double offset = rise + fall > 0 ? (rise - fall) / (2 * (rise + fall)) : 0;
  return std::lerp(grid[peak], grid[offset > 0 ? peak + 1 : peak - 1], std::abs(offset));
}

// Twice the distance to the nearer place where the curve falls through a level.
double width_at_level(const std::vector<double>& grid, const std::vector<double>& values, std::size_t peak,
                      double level) {
  double nearest = HUGE_VAL;
  for (const std::ptrdiff_t step : {-1, 1}) {
    std::size_t i = peak;
    while (values[i + step] > level) i += step;
    const double share = (values[i] - level) / (values[i] - values[i + step]);
    nearest = std::min(nearest, std::abs(std::lerp(grid[i], grid[i + step], share) - grid[peak]));
  }
  return 2 * nearest;
}

}  // namespace

double spacing_near(const std::vector<double>& grid, double frequency_hz) {
  const std::size_t after = std::clamp<std::size_t>(
      std::ranges::lower_bound(grid, frequency_hz) - grid.begin(), 1, grid.size() - 1);
  return grid[after] - grid[after - 1];
}

// A broad peak shows only after its noise is averaged, so the curve is looked at again, ever smoother.
std::vector<SpectralPeak> find_spectral_peaks(const std::vector<double>& frequency_hz,
                                              const std::vector<double>& magnitudes) {
  std::vector<SpectralPeak> peaks;
  for (std::size_t span = 1; span == 1 || (span <= 81 && 64 * span <= magnitudes.size()); span *= 3) {
    const std::vector<double> values = moving_mean(magnitudes, span);
    const std::vector<double> before = bases_before(values, true);
    const std::vector<double> after = bases_before({values.rbegin(), values.rend()}, false);
    const std::vector<SpectralPeak> sharper = peaks;
    for (std::size_t i = 1; i + 1 < values.size(); ++i) {
      const double base = std::max(before[i], after[values.size() - 1 - i]);
      const double prominence = values[i] - base;
      if (!(prominence > kLeastProminence * values[i]) ||
          prominence < least_prominence(frequency_hz, values, i, span))
        continue;
      const double level = values[i] * std::sqrt((1 + std::pow(base / values[i], 2)) / 2);
      const SpectralPeak peak{vertex_hz(frequency_hz, values, i),
                              width_at_level(frequency_hz, values, i, level)};
      const double blur_hz = static_cast<double>(span) * spacing_near(frequency_hz, peak.frequency_hz);
      const auto is_the_same = [&](const SpectralPeak& other) {
        return std::abs(other.frequency_hz - peak.frequency_hz) <
               std::max({blur_hz, peak.width_hz, other.width_hz / 2});
      };
      if (std::ranges::none_of(sharper, is_the_same)) peaks.push_back(peak);
    }
  }
  std::ranges::sort(peaks, {}, &SpectralPeak::frequency_hz);
  return peaks;
}

}  // namespace chladni
