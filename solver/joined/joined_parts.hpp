// The parts of a body, joined in the coordinates of their own modes.
#pragma once

#include "model/geometry.hpp"
#include "model/model.hpp"
#include "solver/joined/air_modes.hpp"
#include "solver/matrices.hpp"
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

  Index first_of_back = 0;
  Index first_of_air = 0;
  Index first_hole = 0;
  Index holes = 0;
  std::optional<AirModes> cavity;
  VectorXd own_omega;  ///< Of each plate's mode on its own, with the air outside.
  MatrixXd swept;  ///< [plate's mode][air's Ritz vector]: the volume that it adds, weighted by the pressure.
  MatrixXd mass;
  MatrixXd stiffness;
  MatrixXd posts;     ///< The part of the stiffness that is in posts.
  MatrixXd fittings;  ///< The part of the stiffness that is in posts and the bridge.
  MatrixXd strings;   ///< Of a standing bridge, with columns as in `saddle_shapes`.
};

/// [node]: the integral of each node's shape function.
VectorXd node_areas(const Surface& surface);

/// Rayleigh's conductivity of a hole in a thin wall, in metres: the air in it has an acoustic mass of the
/// density over this. It is that of the ellipse with the same area and perimeter, which suits round holes and
/// slits alike.
double conductivity_m(const Polyline& hole);

/// How far a joined mode would move if the plates and the air kept all their modes, by perturbation to second
/// order. `vector` has unit mass.
double truncation_cents(const JoinedParts& parts, const Air& air, const VectorXd& vector, double eigenvalue);

}  // namespace chladni
