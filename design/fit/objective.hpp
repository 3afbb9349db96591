// How good some coordinates are, by a forecast, and the best ones nearby.
#pragma once

#include <vector>

#include "design/fit/forecast.hpp"
#include "design/matching.hpp"

namespace chladni {

class Objective {
 public:
  /// With `measured`, targets without a mode are matched as peaks. Keeps references to its arguments.
  Objective(const Targets& targets, const std::vector<Unknown>& unknowns, bool measured)
      : targets_(targets), unknowns_(unknowns), measured_(measured) {}

  /// A usual miss, and the widest. A forecast far from its own coordinates deserves more doubt.
  struct Doubt {
    double scale = 0.005;
    double widest = kWidestMiss;
  };
  static constexpr Doubt kNear{0.005, kWidestMiss};
  static constexpr Doubt kFar{0.015, 2 * kWidestMiss};

  [[nodiscard]] Matching match_at(const Forecast& forecast, const std::vector<double>& at, Doubt doubt) const;
  /// The logarithm of each matched mode over its target, less their mean for ratios; 0 for the others.
  /// Fills in their gradients if asked.
  std::vector<double> misses(const Forecast& forecast, const Matching& matching, std::span<const double> at,
                             std::vector<std::vector<double>>* gradients = nullptr) const;
  /// It includes a weak pull towards the start, which settles what the targets leave open.
  double cost(const Forecast& forecast, const Matching& matching, std::span<const double> at, Doubt doubt,
              std::span<double> gradient = {}) const;
  /// Within the bounds, and within `reach` of `from` in every coordinate.
  [[nodiscard]] std::vector<double> minimise(const Forecast& forecast, const Matching& matching,
                                             std::vector<double> from, double reach, Doubt doubt) const;
  /// The standard deviation of each coordinate, if the targets scatter by `scatter`. It is 1 where they say
  /// nothing.
  [[nodiscard]] std::vector<double> deviations(const Forecast& forecast, const Matching& matching,
                                               double scatter) const;

 private:
  const Targets& targets_;
  const std::vector<Unknown>& unknowns_;
  bool measured_;
};

}  // namespace chladni
