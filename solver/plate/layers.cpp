#include "solver/plate/layers.hpp"

#include <algorithm>

namespace chladni {

Eigen::Matrix<double, 6, kFields> Layer::motion() const {
  const std::array<int, 3> panel{kPanelTiltX, kPanelTiltY, kPanelStretch};
  const std::array<int, 3> own{tilt_x, tilt_x + 1, stretch};
  Eigen::Matrix<double, 6, kFields> map = Eigen::Matrix<double, 6, kFields>::Zero();
  for (int axis = 0; axis < 3; ++axis) {
    map(axis, kU + axis) = 1;
    map(axis, panel[axis]) += glue_m;
    map(axis, own[axis]) += centre_m - glue_m;
    map(3 + axis, own[axis]) = 1;
  }
  return map;
}

Section panel_section(const Plate& plate, double thickness_m) {
  return make_section({{&plate.material, plate.grain_rad, -thickness_m / 2, thickness_m / 2}});
}

std::vector<Layer> layers_at(const Plate& plate, const Region& region, Vec2 point) {
  // A bar feathered to nothing keeps a film, or its fields would have no mass.
  constexpr double kThinnestShare = 1e-3;
  const double thickness = plate.thickness.at(point);
  std::vector<Layer> layers{{panel_section(plate, thickness), &plate.material}};
  for (const Side side : {Side::kUnder, Side::kTop}) {
    const bool on_top = side == Side::kTop;
    std::vector<Filling> fillings;
    for (const Cover& cover : region) {
      const Bar& bar = plate.bars[cover.bar];
      if (bar.side != side) continue;
      const double height = std::max(bar.height_at(point), kThinnestShare * thickness);
      fillings.push_back({&bar.material, cover.grain_rad, on_top ? 0 : -height, on_top ? height : 0});
    }
    if (fillings.empty()) continue;
    const Section section = make_section(fillings);
    const double half = on_top ? 0.5 : -0.5;
    layers.push_back({section, fillings.front().material, half * thickness,
                      half * (thickness + section.thickness_m), on_top ? kBridgeTiltX : kRibTiltX,
                      on_top ? kBridgeStretch : kRibStretch});
  }
  return layers;
}

}  // namespace chladni
