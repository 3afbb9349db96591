// Linear elasticity on a solid's space.
#pragma once

#include "solver/eigen/pencil.hpp"
#include "solver/solid/solid_space.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// Which unknowns each cell couples, without the entries. That is enough to dissect it.
CellMatrix coupling_pattern(const SolidSpace& space, int degree);

/// The mass is consistent, since the rows of a quadratic tetrahedron's add up to less than zero at its
/// corners.
Pencil assemble_solid(const SolidSpace& space, const SolidModel& solid, int degree, const Workers& workers);

/// [cell][column]: x' K x for each cell of K.
MatrixXd cell_energies(const CellMatrix& stiffness, const Eigen::Ref<const MatrixXd>& vectors);

/// The motions as a whole that the supports allow, translations first, as columns over the functions and
/// axes. They are orthonormal in the mass.
MatrixXd rigid_motions(const SolidSpace& space, const SolidModel& solid);

}  // namespace chladni
