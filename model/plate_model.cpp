#include "model/plate_model.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace chladni {
namespace {

constexpr int kSteps = 300;

// The mean over a grid of the points that lie on the plate.
double mean_thickness_m(const Plate& plate) {
  if (plate.thickness.thinnest_m() == plate.thickness.thickest_m()) return plate.thickness.thinnest_m();
  const Box box = bounding_box(plate.loops.front().points);
  double sum = 0;
  double count = 0;
  for (int row = 0; row < kSteps; ++row) {
    for (int column = 0; column < kSteps; ++column) {
      const Vec2 point{std::lerp(box.low.x, box.high.x, (column + 0.5) / kSteps),
                       std::lerp(box.low.y, box.high.y, (row + 0.5) / kSteps)};
      if (!plate.covers(point)) continue;
      sum += plate.thickness.at(point);
      count += 1;
    }
  }
  return count > 0 ? sum / count : plate.thickness.thinnest_m();
}

// Bars that cross share each height that they both reach.
double own_height_m(const Plate& plate, const Bar& bar, Vec2 point) {
  const double own_m = bar.height_at(point);
  std::vector<double> heights_m;
  for (const Bar& other : plate.bars) {
    if (&other == &bar || (other.side == bar.side && other.covers(point)))
      heights_m.push_back(std::min(own_m, other.height_at(point)));
  }
  std::ranges::sort(heights_m);
  double sum_m = 0;
  for (std::size_t i = 0; i < heights_m.size(); ++i)
    sum_m += (heights_m[i] - (i > 0 ? heights_m[i - 1] : 0)) / static_cast<double>(heights_m.size() - i);
  return sum_m;
}

double bar_volume_m3(const Plate& plate, const Bar& bar) {
  constexpr int kAcross = 3;
  const double length_m = path_length(bar.path);
  double volume = 0;
  for (int step = 0; step < 2 * kSteps; ++step) {
    const Vec2 from = point_along(bar.path, 0.5 * step / kSteps);
    const Vec2 to = point_along(bar.path, 0.5 * (step + 1) / kSteps);
    for (int lane = 0; lane < kAcross && norm(to - from) > 0; ++lane) {
      const Vec2 point = mix(from, to, (lane + 0.5) / kAcross) +
                         bar.width_m * ((lane + 0.5) / kAcross - 0.5) * left_of(unit(to - from));
      if (plate.covers(point))
        volume += own_height_m(plate, bar, point) * bar.width_m / kAcross * length_m / (2 * kSteps);
    }
  }
  return volume;
}

// Of the panel, the ribs and the bridges, to about 0.1%.
std::array<double, 3> masses_kg(const Plate& plate) {
  std::array<double, 3> masses{plate.material.density() * plate.area_m2() * mean_thickness_m(plate)};
  for (const Bar& bar : plate.bars)
    masses.at(bar.side == Side::kTop ? 2 : 1) += bar.material.density() * bar_volume_m3(plate, bar);
  return masses;
}

}  // namespace

DrawnBody::Figures PlateModel::figures() const {
  const auto [panel_kg, ribs_kg, bridges_kg] = masses_kg(plate);
  const Box box = bounding_box(plate.loops.front().points);
  double rest_kg = assembly ? assembly->fittings_kg() : 0;
  if (assembly && assembly->back) {
    for (const double part_kg : masses_kg(*assembly->back)) rest_kg += part_kg;
  }
  return {panel_kg + ribs_kg + bridges_kg + rest_kg, box.high - box.low,
          fmt::format("panel {:.4g} kg over {:.4g} m2 with {} holes, ribs {:.4g} kg, bridges {:.4g} kg{}",
                      panel_kg, plate.area_m2(), plate.loops.size() - 1, ribs_kg, bridges_kg,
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
