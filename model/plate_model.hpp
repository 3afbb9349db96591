#pragma once

#include "model/model.hpp"

namespace chladni {

/// The kind "plate": a board alone, or the top of a box.
struct PlateModel : DrawnBody {
  Plate plate;
  std::optional<Assembly> assembly;
  std::optional<Saddle> saddle;  ///< Unless a lute's strings end on named points.

  [[nodiscard]] Figures figures() const override;
  [[nodiscard]] Sketch sketch(const std::vector<SurfacePoint>& points) const override;
  [[nodiscard]] Wall wall() const override { return {&plate.material, &plate.thickness}; }
};

/// The height of the middle of a box's back.
inline double back_z_m(const Assembly& box, Vec2 point) {
  return -box.cavity.value().depth_m - (box.back ? box.back->arching.at(point) : 0);
}

}  // namespace chladni
