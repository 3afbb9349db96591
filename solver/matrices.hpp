// Eigen, and the names from it that all of the solver uses.
#pragma once

#include <Eigen/Core>

namespace chladni {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

}  // namespace chladni
