#pragma once

#include <catch2/catch.hpp>
#include <vector>

#include "solver/modes.hpp"
#include "solver/plate/solve_modes.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/roots.hpp"

namespace chladni::test {

inline Modes solve(const Model& model) { return solve_modes(plate_of(model), model.modes, Workers{2}); }

/// The lowest elastic modes, each within a share of `scale` times its expected value.
inline void check_frequencies(const Modes& modes, const std::vector<double>& expected, double tolerance,
                              double scale = 1) {
  check_close("frequencies", std::span(modes.frequency_hz).subspan(modes.rigid), expected, tolerance, scale);
}

}  // namespace chladni::test
