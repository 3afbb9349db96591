// One harmonic of a drum with its air. The outer air's mass depends on the frequency, so each mode is sought
// where an eigenvalue meets the frequency at which that mass is taken.
#pragma once

#include <vector>

#include "solver/drum/cavity.hpp"
#include "solver/drum/drum_basis.hpp"

namespace chladni {

struct OuterMass {
  std::vector<double> frequency_hz;   ///< Ascending from zero, with straight lines between them.
  std::vector<Eigen::MatrixXd> mass;  ///< For each radian. Empty in vacuum.
};

/// The modes up to the last of those frequencies. Rigid motions of the drum and free flows of its air are
/// left out.
std::vector<CircumferentialMode> loaded_modes(int harmonic, const Motions& motions,
                                              const CavityResponse& cavity, const OuterMass& outer,
                                              const Air& air, std::size_t heads, double lowest_hz);

}  // namespace chladni
