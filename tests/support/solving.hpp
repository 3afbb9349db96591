#pragma once

#include <catch2/catch.hpp>
#include <functional>
#include <vector>

#include "solver/modes.hpp"
#include "solver/plate/solve_modes.hpp"
#include "tests/support/figures.hpp"

namespace chladni::test {

inline Modes solve(const Model& model) { return solve_modes(model.plate, model.modes, Workers{2}); }

/// The lowest elastic modes, each within a share of `scale` times its expected value.
inline void check_frequencies(const Modes& modes, const std::vector<double>& expected, double tolerance,
                              double scale = 1) {
  REQUIRE(modes.size() - modes.rigid >= expected.size());
  std::vector<double> errors;
  for (std::size_t i = 0; i < expected.size(); ++i)
    errors.push_back(100 * std::abs(modes.frequency_hz[modes.rigid + i] / (scale * expected[i]) - 1));
  INFO("mode " << 1 + std::ranges::max_element(errors) - errors.begin());
  check_error("frequencies", std::ranges::max(errors), 100 * tolerance, "%");
}

/// The first root above `from`, by stepping and halving.
inline double next_root(const std::function<double(double)>& function, double from, double step) {
  while (step > 1e-10) {
    if (function(from) * function(from + step) > 0) {
      from += step;
    } else {
      step /= 2;
    }
  }
  return from;
}

}  // namespace chladni::test
