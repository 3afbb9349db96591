// The panel, the ribs under it and the bridges on it, as layers that share their glue lines.
#pragma once

#include <vector>

#include "meshing/mesh.hpp"
#include "solver/matrices.hpp"
#include "solver/plate/section.hpp"

namespace chladni {

/// The fields at a node: the displacement of the middle of the panel, and each layer's derivative of the
/// displacement with respect to z. These span the same motions as the displacements of the faces, without
/// taking small differences on a thin plate. The stiff stretches come last, so that normalising the mass
/// does not mix them into the soft fields.
enum Field : int {
  kU,
  kV,
  kW,
  kPanelTiltX,
  kPanelTiltY,
  kRibTiltX,
  kRibTiltY,
  kBridgeTiltX,
  kBridgeTiltY,
  kPanelStretch,
  kRibStretch,
  kBridgeStretch,
  kFields
};

struct Layer {
  Section section;
  const Material* material = nullptr;  ///< Of crossing bars, the first.
  double glue_m = 0;                   ///< The z at which the layer meets the panel; 0 for the panel.
  double centre_m = 0;                 ///< The z of its middle.
  Field tilt_x = kPanelTiltX;
  Field stretch = kPanelStretch;

  /// From the fields to the layer's own motion: u, v, w at its middle, then their derivatives in z.
  [[nodiscard]] Eigen::Matrix<double, 6, kFields> motion() const;
};

/// The layers at a point of a region: the panel, then the ribs if any, then the bridges if any.
std::vector<Layer> layers_at(const Plate& plate, const Region& region, Vec2 point);

/// The section of the bare panel at a given thickness.
Section panel_section(const Plate& plate, double thickness_m);

}  // namespace chladni
