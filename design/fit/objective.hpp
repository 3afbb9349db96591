// How the modes follow the unknowns, how good some coordinates are by that forecast, and the best nearby.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "design/fit/unknowns.hpp"
#include "design/matching.hpp"
#include "solver/solve_model.hpp"

namespace chladni {

/// The elastic modes at some coordinates of the unknowns, and how they would follow those.
struct Forecast {
  std::vector<double> at;
  std::vector<double> frequency_hz;
  std::vector<std::string> label;
  std::vector<std::vector<double>> slope;  ///< [mode][unknown]: of the logarithm of the frequency.

  /// The logarithm of a mode's frequency at other coordinates. Fills in its gradient, unless that is empty.
  double log_frequency(const std::vector<Unknown>& unknowns, std::size_t mode,
                       std::span<const double> elsewhere, std::span<double> gradient = {}) const;
};

/// The slopes are analytic for a plate's materials, thicknesses, heights and grain, and for a bell's inner
/// wall. Any other unknown costs one more solve.
Forecast forecast_at(const Unknowns& unknowns, const std::vector<double>& coordinates, int count,
                     const Workers& workers);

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
