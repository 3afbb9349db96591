#include "model/solid_model.hpp"

#include <fmt/format.h>

#include "model/three_views.hpp"

namespace chladni {
namespace {

Bounds region_bounds(const SolidShape& shape, const SolidRegion& region) {
  if (!region.group.empty()) return bounds_of(shape.group_corners_m(region.group));
  if (!region.box_m) return {region.at_m, region.at_m};
  Bounds within = shape.boundary.bounds();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    within.low[axis] = std::max(within.low[axis], (*region.box_m)[0][axis]);
    within.high[axis] = std::min(within.high[axis], (*region.box_m)[1][axis]);
  }
  return within;
}

// A circle, or the rectangle around a box or a group.
Polyline region_outline(const Box& box, double radius_m) {
  constexpr int kSides = 32;
  if (box.diagonal() > 0)
    return {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}, box.low};
  Polyline circle;
  for (int side = 0; side <= kSides; ++side)
    circle.push_back(box.low + rotate({radius_m, 0}, 2 * pi * side / kSides));
  return circle;
}

}  // namespace

double SolidModel::part_volume_m3(std::size_t part) const {
  double sum_m3 = 0;
  for (std::size_t volume = 0; volume < part_of_volume.size(); ++volume)
    sum_m3 += part_of_volume[volume] == static_cast<int>(part) ? shape->volumes_m3[volume] : 0;
  return sum_m3;
}

DrawnBody::Figures SolidModel::figures() const {
  Figures all{0, {high_m[0] - low_m[0], high_m[1] - low_m[1]}};
  std::vector<std::string> shares;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    const double mass_kg = part_volume_m3(part) * parts[part].material.density();
    all.mass_kg += mass_kg;
    shares.push_back(fmt::format("{} {:.4g}", parts[part].name, mass_kg));
  }
  double added_kg = 0;
  for (const SolidMass& mass : masses) added_kg += mass.mass_kg;
  all.mass_kg += added_kg;
  if (!masses.empty()) shares.push_back(fmt::format("added masses {:.4g}", added_kg));
  if (shares.size() > 1) all.parts = fmt::format("{}", fmt::join(shares, ", "));
  return all;
}

Sketch SolidModel::sketch(const std::vector<SurfacePoint>& points) const {
  ThreeViews views(shape->boundary, {low_m, high_m});
  const auto outline = [&](const SolidRegion& region, Sketch::Ink ink) {
    const Bounds bounds = region_bounds(*shape, region);
    for (std::size_t view = 0; view < 3; ++view) {
      const Box box{views.on_sheet(bounds.low, view), views.on_sheet(bounds.high, view)};
      views.sketch.shapes.push_back(
          {{region_outline(box, std::max(region.radius_m, views.gap_m() / 16))}, ink});
    }
  };
  for (const SolidSupport& support : supports) outline(support.region, Sketch::Ink::kSupport);
  for (const SolidMass& mass : masses) outline(mass.region, Sketch::Ink::kMass);
  for (std::size_t point = 0; point < std::min(points.size(), places.size()); ++point)
    views.mark(region_bounds(*shape, places[point]).centre(), points[point].name);
  return views.sketch;
}

DrawnBody::Wall SolidModel::wall() const { return {&parts.front().material}; }

}  // namespace chladni
