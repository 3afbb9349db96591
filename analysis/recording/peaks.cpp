#include "analysis/recording/find_poles.hpp"

#include <algorithm>
#include <array>

namespace chladni {
namespace {

constexpr std::size_t kFirstBin = 4;
constexpr std::size_t kGuardBins = 2;
constexpr double kTower = 30;

std::vector<double> windowed_powers(const Residual::Level& level) {
  std::vector<double> powers(level.length() / 2);
  for (const std::vector<Complex>& bins : level.bins) {
    for (std::size_t bin = 2; bin < powers.size(); ++bin) {
      const Complex value = 0.5 * bins[bin] - 0.25 * (bins[bin - 1] + bins[bin + 1]);
      powers[bin] += value.real() * value.real() + value.imag() * value.imag();
    }
  }
  return powers;
}

// The bins on either side of one. The louder side counts, so that the edge of a band is no peak.
std::array<std::span<const double>, 2> sides_of(std::span<const double> powers, std::size_t bin) {
  const std::size_t count = std::clamp<std::size_t>(bin / 8, 24, 96);
  const std::span<const double> below = powers.subspan(2, bin - kGuardBins - 1);
  const std::span<const double> above = powers.subspan(std::min(powers.size(), bin + kGuardBins));
  return {below.last(std::min(count, below.size())), above.first(std::min(count, above.size()))};
}

bool exceeds_median(std::span<const double> powers, std::size_t bin, double power) {
  return std::ranges::all_of(sides_of(powers, bin), [power](std::span<const double> side) {
    std::size_t louder = 0;
    for (std::size_t i = 0; i < side.size() && 2 * louder <= side.size(); ++i)
      louder += side[i] > power ? 1 : 0;
    return 2 * louder <= side.size();
  });
}

// The ratio to the median that one of so many bins of noise reaches.
double chance_ratio(std::size_t bins) {
  return (std::log(static_cast<double>(bins)) + 3) / std::numbers::ln2;
}

}  // namespace

std::vector<Peak> find_peaks(const Residual& residual, double top_angle) {
  std::vector<Peak> peaks;
  for (std::size_t index = 0; index < residual.levels().size(); ++index) {
    const Residual::Level& level = residual.levels()[index];
    const std::vector<double> powers = windowed_powers(level);
    const double ratio = chance_ratio(powers.size());
    for (std::size_t bin = kFirstBin; bin + 1 < level.around(top_angle, 0).second; ++bin) {
      const double power = powers[bin];
      if (power <= powers[bin - 1] || power < powers[bin + 1] || !exceeds_median(powers, bin, power / ratio))
        continue;
      const double before = std::sqrt(powers[bin - 1]);
      const double after = std::sqrt(powers[bin + 1]);
      const double offset = 2 * (after - before) / (before + 2 * std::sqrt(power) + after);
      peaks.push_back({(static_cast<double>(bin) + offset) * level.bin_angle(), index,
                       power / static_cast<double>(level.length()),
                       exceeds_median(powers, bin, power / (kTower * ratio))});
    }
  }
  std::ranges::stable_sort(peaks, std::greater<>(), &Peak::strength);
  return peaks;
}

std::vector<bool> stand_out(const Residual& residual, std::span<const Pole> poles) {
  // The median itself is uncertain, and fitting has taken a little of the noise out of it.
  constexpr double kMargin = 2.5;
  std::vector<bool> verdicts(poles.size());
  for (const Residual::Level& level : residual.levels()) {
    const std::vector<double> powers = windowed_powers(level);
    for (std::size_t i = 0; i < poles.size(); ++i) {
      const std::size_t bin = std::lround(poles[i].angle() / level.bin_angle());
      if (bin < kFirstBin || bin >= powers.size()) continue;
      const double gain = (0.5 * geometric_sum(-poles[i].decay(), level.length()) -
                           0.5 * geometric_sum({-poles[i].decay(), level.bin_angle()}, level.length()))
                              .real();
      double power = 0;
      for (const Complex amplitude : poles[i].amplitude) power += std::norm(amplitude * gain / 2.0);
      if (exceeds_median(powers, bin, power / (kMargin * chance_ratio(powers.size())))) verdicts[i] = true;
    }
  }
  return verdicts;
}

}  // namespace chladni
