// The parts of a body, joined in the coordinates of their own modes.
#pragma once

#include <Eigen/Core>

#include "model/model.hpp"
#include "solver/joined/air_modes.hpp"
#include "solver/modes.hpp"

namespace chladni {

/// One plate of the assembly.
struct Part {
  Modes modes;
  std::vector<double> loss_factor;
  std::vector<double> added_mass;  ///< Of the air outside, over the modal mass.
};

/// The coordinates are the top's modes, the back's, the air's modes, the volume that leaves each hole, and
/// the standing bridge's roll. A row of any matrix here is one of them.
struct JoinedParts {
  JoinedParts(const Plate& top_plate, const Assembly& assembly, const Air& air, const Part& top,
              const Part& back, double top_hz, std::size_t string_count);

  Eigen::Index first_of_back = 0;
  Eigen::Index first_of_air = 0;
  Eigen::Index first_hole = 0;
  Eigen::Index holes = 0;
  std::optional<AirModes> cavity;
  Eigen::VectorXd own_omega;  ///< Of each plate's mode on its own, with the air outside.
  Eigen::MatrixXd
      swept;  ///< [plate's mode][air's Ritz vector]: the volume that it adds, weighted by the pressure.
  Eigen::MatrixXd mass;
  Eigen::MatrixXd stiffness;
  Eigen::MatrixXd posts;     ///< The part of the stiffness that is in posts.
  Eigen::MatrixXd fittings;  ///< The part of the stiffness that is in posts and the bridge.
  Eigen::MatrixXd strings;   ///< Of a standing bridge, with columns as in `saddle_shapes`.
};

/// [node]: the integral of each node's shape function.
Eigen::VectorXd node_areas(const Surface& surface);

}  // namespace chladni
