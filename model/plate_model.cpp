#include "model/plate_model.hpp"

#include <fmt/format.h>

#include "model/plate_mass.hpp"

namespace chladni {

DrawnBody::Figures PlateModel::figures() const {
  const PlateMass mass = plate_mass(plate);
  const Box box = bounding_box(plate.loops.front().points);
  const double rest_kg =
      !assembly ? 0 : assembly->fittings_kg() + (assembly->back ? plate_mass(*assembly->back).total_kg() : 0);
  return {mass.total_kg() + rest_kg, box.high - box.low,
          fmt::format("panel {:.4g} kg over {:.4g} m2 with {} holes, ribs {:.4g} kg, bridges {:.4g} kg{}",
                      mass.panel_kg, plate.area_m2(), plate.loops.size() - 1, mass.ribs_kg, mass.bridges_kg,
                      assembly ? fmt::format(", back and fittings {:.4g} kg", rest_kg) : "")};
}

Sketch PlateModel::sketch(const std::vector<SurfacePoint>& points) const {
  using enum Sketch::Ink;
  Sketch drawn{{{{}, kPanel}}, {}};
  for (const Loop& loop : plate.loops) drawn.shapes.front().paths.push_back(loop.points);
  const Box box = bounding_box(plate.loops.front().points);
  const Vec2 grain =
      rotate({0.15 * std::min(box.high.x - box.low.x, box.high.y - box.low.y), 0}, plate.grain_rad);
  const Vec2 middle = mix(box.low, box.high, 0.5);
  drawn.shapes.push_back({{{middle - grain, middle + grain}}, kGrain});
  for (const Bar& bar : plate.bars)
    drawn.shapes.push_back({{bar.path}, bar.side == Side::kTop ? kBridge : kRib, bar.width_m});
  if (saddle) drawn.shapes.push_back({{{saddle->low, saddle->high}}, kSaddle});
  for (const ThicknessReading& reading : plate.thickness.readings()) drawn.marks.push_back({reading.at, ""});
  for (const Post& post : assembly ? assembly->posts : std::vector<Post>{})
    drawn.marks.push_back({post.at, "post"});
  for (const SurfacePoint& point : points) drawn.marks.push_back({point.at, point.key ? "" : point.name});
  return drawn;
}

}  // namespace chladni
