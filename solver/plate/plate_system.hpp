#pragma once

#include <vector>

#include "body/surface.hpp"
#include "meshing/mesh.hpp"
#include "solver/eigen/pencil.hpp"
#include "solver/element_space.hpp"
#include "solver/matrices.hpp"
#include "solver/plate/layers.hpp"
#include "solver/workers.hpp"

namespace chladni {

/// The unknowns of one node.
struct NodeUnknowns {
  int first = 0;
  Eigen::Matrix<double, kFields, Eigen::Dynamic> fields;  ///< The fields that each unknown stands for.
  Eigen::Matrix<double, kFields, Eigen::Dynamic>
      duals;  ///< The mass times `fields`: from fields to unknowns.
  double mass_kg = 0;
  Eigen::RowVectorXd deflection;  ///< The displacement along z that each gives the upper surface,
  Eigen::Matrix<double, 2, Eigen::Dynamic> in_plane;  ///< and along x and y.
};

/// A plate as the eigenproblem K x = w^2 M x, in which M is the identity.
///
/// The mass is integrated at the nodes (Gauss-Lobatto), which keeps the order of accuracy and couples no two
/// nodes. Each node's unknowns are then chosen to meet its constraints and to have unit mass, so a unit
/// eigenvector is a mass-normalised mode.
struct PlateSystem : Pencil {
  Surface surface;
  std::vector<NodeUnknowns> nodes;
  /// The part of the stiffness that belongs to each of `Plate::materials()` but the panel's.
  std::vector<CellMatrix> bar_stiffness;
  double mass_kg = 0;
  int rigid_modes = 0;
};

/// The slope of the arching at a cell's sample points. It is that of the elements' own interpolation, so that
/// a rigid motion strains nothing.
Polyline arch_slopes(const Plate& plate, const Surface& surface, std::size_t cell,
                     const CellSamples& samples);

PlateSystem assemble_plate(const Plate& plate, const Mesh& mesh, int degree, const Workers& workers);

}  // namespace chladni
