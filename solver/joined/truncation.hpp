#pragma once

#include "solver/joined/joined_parts.hpp"

namespace chladni {

/// How far a joined mode would move if the plates and the air kept all their modes, by perturbation to second
/// order. `vector` has unit mass.
double truncation_cents(const JoinedParts& parts, const Air& air, const Eigen::VectorXd& vector,
                        double eigenvalue);

}  // namespace chladni
