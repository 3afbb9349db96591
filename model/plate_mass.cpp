#include "model/plate_mass.hpp"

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

}  // namespace

PlateMass plate_mass(const Plate& plate) {
  PlateMass mass{plate.material.density() * plate.area_m2() * mean_thickness_m(plate)};
  for (const Bar& bar : plate.bars)
    (bar.side == Side::kTop ? mass.bridges_kg : mass.ribs_kg) +=
        bar.material.density() * bar_volume_m3(plate, bar);
  return mass;
}

}  // namespace chladni
