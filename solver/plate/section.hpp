// One layer of a plate, in which all three displacements are linear through the thickness.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// A layer's strains, in this order: membrane xx, yy, xy; curvature xx, yy, xy; mean transverse shear xz, yz;
/// the gradient of the stretch x, y; and the stretch through the thickness.
inline constexpr int kStrains = 11;
inline constexpr int kMembrane = 0;
inline constexpr int kCurvature = 3;
inline constexpr int kShear = 6;
inline constexpr int kWarp = 8;
inline constexpr int kStretch = 10;

using SectionMatrix = Eigen::Matrix<double, kStrains, kStrains>;

/// Stiffness and inertia for a unit area, about the middle of the layer, in the axes x and y.
struct Section {
  double thickness_m = 0;
  SectionMatrix stiffness = SectionMatrix::Zero();
  Eigen::Matrix2d inertia = Eigen::Matrix2d::Zero();  ///< The moments of density: [1 z; z z^2].
  double loss_factor = 0;
};

/// A material that fills a layer from z = bottom to z = top.
struct Filling {
  const Material* material = nullptr;
  double grain_rad = 0;
  double bottom_m = 0;
  double top_m = 0;
};

/// Where fillings overlap, as crossing ribs do in a lap joint, they share the space equally.
Section make_section(const std::vector<Filling>& fillings);

}  // namespace chladni
