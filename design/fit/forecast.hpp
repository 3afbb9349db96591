#pragma once

#include <span>
#include <string>
#include <vector>

#include "design/fit/unknowns.hpp"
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

}  // namespace chladni
