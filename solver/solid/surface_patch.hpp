#pragma once

#include <vector>

#include "meshing/refine/curved_cells.hpp"
#include "model/solid_model.hpp"

namespace chladni {

/// Some of a solid's surface, as places that share a force or a mass evenly by area.
struct SurfacePatch {
  std::vector<CellPlace> places;
  std::vector<double> shares;  ///< They add up to 1.
  CellPlace centre;
  Vec3 normal{};        ///< Outward, at the centre.
  double radius_m = 0;  ///< Of a disc of its area.
};

/// Of a group, or around a point. There it keeps to the side of the body that the point is on.
SurfacePatch find_patch(const Tetrahedra& mesh, const std::vector<CellFace>& faces,
                        const SolidRegion& region);

}  // namespace chladni
