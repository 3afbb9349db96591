#include "design/matching.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace chladni {
namespace {

// Costs are negative logarithms of likelihoods. About one mode in five is missed, as by a microphone on its
// nodal line, and about one stray peak comes with every three units of the logarithm of the frequency.
constexpr double kMissingCost = 1.5;
constexpr double kStrayDensity = 0.3;

using Indices = std::vector<std::size_t>;

// The cheapest alignment that keeps both in order. Modes above the last match cost nothing.
void align(const Targets& targets, const Indices& peaks, std::span<const double> logs, const Indices& modes,
           double scale, double widest, Matching& matching) {
  const double stray = -std::log(std::numbers::pi * scale * kStrayDensity);
  const std::size_t columns = modes.size() + 1;
  const auto twin = [&](std::size_t j) { return j > 1 && logs[modes[j - 1]] - logs[modes[j - 2]] < 1e-4; };
  const auto missing = [&](std::size_t j) { return twin(j) ? 0 : kMissingCost; };
  const auto miss = [&](std::size_t i, std::size_t j) {
    return std::log(targets.all[peaks[i - 1]].value) - logs[modes[j - 1]];
  };
  std::vector<double> costs((peaks.size() + 1) * columns);
  for (std::size_t j = 1; j < columns; ++j) costs[j] = costs[j - 1] + missing(j);
  for (std::size_t i = 1; i <= peaks.size(); ++i) {
    double* row = &costs[i * columns];
    const double* above = row - columns;
    row[0] = above[0] + stray;
    for (std::size_t j = 1; j < columns; ++j) {
      const double own = miss(i, j);
      row[j] = std::min({above[j] + stray, row[j - 1] + missing(j),
                         std::abs(own) < widest ? above[j - 1] + peak_cost(own, scale) : HUGE_VAL});
    }
  }
  const std::span<const double> last = std::span(costs).last(columns);
  for (std::size_t i = peaks.size(), j = std::ranges::min_element(last) - last.begin(); i > 0 || j > 0;) {
    const double cost = costs[i * columns + j];
    if (j > 0 && cost == costs[i * columns + j - 1] + missing(j)) {
      matching.penalty += missing(j--);
    } else if (j == 0 || cost == costs[(i - 1) * columns + j] + stray) {
      matching.penalty += stray;
      --i;
    } else {
      matching.modes[peaks[--i]] = modes[--j];
    }
  }
}

}  // namespace

double peak_cost(double miss, double scale) { return std::log1p(std::pow(miss / scale, 2)); }

Matching match(const Targets& targets, std::span<const double> logs, const std::vector<std::string>& labels,
               std::optional<double> scale, double widest_miss) {
  Matching matching{std::vector<std::optional<std::size_t>>(targets.all.size())};
  Indices modes(logs.size());
  std::iota(modes.begin(), modes.end(), 0);
  std::ranges::stable_sort(modes, {}, [logs](std::size_t mode) { return logs[mode]; });
  const Indices ascending = modes;
  Indices peaks;
  for (std::size_t i = 0; i < targets.all.size(); ++i) {
    const Target& target = targets.all[i];
    if (!target.is_assigned()) {
      peaks.push_back(i);
      continue;
    }
    if (target.mode && *target.mode <= std::ssize(ascending)) matching.modes[i] = ascending[*target.mode - 1];
    const Indices::iterator named =
        std::ranges::find(modes, target.label, [&labels](std::size_t mode) { return labels[mode]; });
    if (!target.mode && named != modes.end()) matching.modes[i] = *named;
    matching.modes[i] ? static_cast<void>(std::erase(modes, *matching.modes[i]))
                      : static_cast<void>(matching.penalty = HUGE_VAL);
  }
  if (scale) {
    align(targets, peaks, logs, modes, *scale, widest_miss, matching);
    return matching;
  }
  for (std::size_t i = 0, j = 0; i < peaks.size() && j < modes.size(); ++i, ++j) {
    matching.modes[peaks[i]] = modes[j];
    // One target serves two twins, unless the next is for the second.
    const bool repeated =
        i + 1 < peaks.size() && targets.all[peaks[i + 1]].value < 1.002 * targets.all[peaks[i]].value;
    if (!repeated && j + 1 < modes.size() && logs[modes[j + 1]] - logs[modes[j]] < 1e-4) ++j;
  }
  return matching;
}

}  // namespace chladni
