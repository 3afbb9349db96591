#include "design/fit/starts.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

namespace chladni {
namespace {

// The pairings in which two neighbouring modes have changed places.
std::vector<Matching> crossings_of(const Matching& matching, std::size_t modes) {
  std::vector<Matching> crossings;
  for (std::size_t lower = 0; lower + 1 < modes; ++lower) {
    Matching crossed = matching;
    for (std::optional<std::size_t>& mode : crossed.modes) {
      if (mode == lower || mode == lower + 1) mode = 2 * lower + 1 - *mode;
    }
    if (crossed.modes != matching.modes) crossings.push_back(crossed);
  }
  return crossings;
}

}  // namespace

std::vector<std::vector<double>> likely_starts(const Objective& objective,
                                               const std::vector<Unknown>& unknowns, const Forecast& forecast,
                                               bool crossed) {
  // Among many unknowns, chance finds less than the crossings do, and each trial is dear to polish.
  const int trials = crossed && unknowns.size() > 8 ? 1 : 6000;
  constexpr std::size_t kPolished = 60;
  constexpr std::size_t kKept = 4;
  using Reading = std::vector<std::optional<std::size_t>>;
  using Start = std::pair<double, std::vector<double>>;
  std::map<Reading, Start> readings;
  const auto consider = [&](const std::vector<double>& at) {
    const Matching matching = objective.match_at(forecast, at, Objective::kFar);
    const Start start{objective.cost(forecast, matching, at, Objective::kFar), at};
    Start& known = readings.try_emplace(matching.modes, start).first->second;
    known = std::min(known, start);
  };
  const auto take_best = [&readings](std::size_t count) {
    std::multimap<double, std::vector<double>> ranked;
    for (const auto& [reading, start] : readings) ranked.insert(start);
    readings.clear();
    std::vector<std::vector<double>> best;
    for (const auto& [cost, at] : ranked) best.push_back(at);
    best.resize(std::min(count, best.size()));
    return best;
  };
  std::minstd_rand generator(1);
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<double> at = forecast.at;
    for (std::size_t k = 0; k < at.size() && trial > 0; ++k) {
      const Unknown& unknown = unknowns[k];
      const double share = static_cast<double>(generator()) / std::minstd_rand::max();
      at[k] = std::lerp(std::max(unknown.lowest, at[k] - 0.7), std::min(unknown.highest, at[k] + 0.7), share);
    }
    consider(at);
  }
  for (const std::vector<double>& at : take_best(kPolished))
    consider(objective.minimise(forecast, objective.match_at(forecast, at, Objective::kFar), at, 1,
                                Objective::kFar));
  for (const Matching& matching :
       crossed ? crossings_of(objective.match_at(forecast, forecast.at, Objective::kFar),
                              forecast.frequency_hz.size())
               : std::vector<Matching>{})
    consider(objective.minimise(forecast, matching, forecast.at, 1, Objective::kFar));
  return take_best(kKept);
}

}  // namespace chladni
