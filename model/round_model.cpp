#include "model/round_model.hpp"

namespace chladni {

Polyline Drum::cavity() const {
  Polyline section(wall.rbegin(), wall.rend());
  if (section.front().x > 0) section.insert(section.begin(), {0, section.front().y});
  section.push_back({0, 0});
  return section;
}

Polyline RoundBody::section() const {
  const Drum* drum = std::get_if<Drum>(&shape);
  return drum != nullptr ? drum->cavity() : std::get<Revolved>(shape).profile.points;
}

MassProperties mass_properties(const Revolved& body) {
  const double density = body.material.density();
  // Each side sweeps out a stack of discs. Three Gauss points integrate their fourth powers exactly.
  MassProperties sums;
  const Polyline& points = body.profile.points;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec2 next = points[(i + 1) % points.size()];
    for (const auto& [fraction, weight] : kThreePointGauss) {
      const auto [r, z] = mix(points[i], next, fraction);
      const double disc_kg = density * pi * r * r * weight * (next.y - points[i].y);
      sums.mass_kg += disc_kg;
      sums.centroid_m += disc_kg * z;
      sums.inertia_kg_m2 += disc_kg * (z * z + r * r / 4);
    }
  }
  sums.centroid_m /= sums.mass_kg;
  sums.inertia_kg_m2 -= sums.mass_kg * sums.centroid_m * sums.centroid_m;
  return sums;
}

double RoundBody::mass_kg() const {
  double mass = 0;
  if (const Revolved* solid = std::get_if<Revolved>(&shape)) {
    for (const AddedMass& added : solid->masses) mass += added.mass_kg;
    return mass + mass_properties(*solid).mass_kg;
  }
  const Drum& drum = std::get<Drum>(shape);
  for (std::size_t end = 0; end < drum.heads.size(); ++end)
    mass += drum.heads[end].surface_density_kg_m2 * pi * std::pow(drum.rim(end).x, 2);
  if (!drum.shell) return mass;
  for (const Rim& rim : drum.shell->rims) mass += rim.mass_kg;
  return mass + mass_properties(*drum.shell).mass_kg;
}

DrawnBody::Figures RoundModel::figures() const {
  Figures all;
  for (const RoundBody& body : bodies) {
    const Box box = bounding_box(body.section());
    all.mass_kg += body.mass_kg();
    all.size_m = {std::max(all.size_m.x, 2 * box.high.x), std::max(all.size_m.y, box.high.y - box.low.y)};
  }
  return all;
}

Sketch RoundModel::sketch(const std::vector<SurfacePoint>& /*points*/) const {
  using enum Sketch::Ink;
  Sketch drawn;
  for (const RoundBody& body : bodies) {
    const Polyline section = body.section();
    const std::array<Affine, 2> halves = drawn.next_section(bounding_box(section).high.x);
    const Drum* drum = std::get_if<Drum>(&body.shape);
    for (const Affine& half : halves) {
      drawn.shapes.push_back({{half(section)}, drum != nullptr ? kAir : kSolid});
      if (drum == nullptr) continue;
      drawn.shapes.push_back(
          {{half(drum->shell ? drum->shell->profile.points : drum->wall)}, drum->shell ? kSolid : kWall});
      for (std::size_t end = 0; end < drum->heads.size(); ++end)
        drawn.shapes.push_back({{half(Polyline{drum->rim(end), {0, drum->rim(end).y}})}, kHead});
    }
    for (const SurfacePoint& point : body.points)
      drawn.marks.push_back({halves[0](point.at), body.name.empty() ? point.name : ""});
  }
  return drawn;
}

DrawnBody::Wall RoundModel::wall() const {
  const RoundBody& body = bodies.front();
  if (const Revolved* solid = std::get_if<Revolved>(&body.shape))
    return {&solid->material, nullptr, &solid->profile.points};
  const std::optional<Revolved>& shell = std::get<Drum>(body.shape).shell;
  return {shell && body.name.empty() ? &shell->material : nullptr};
}

}  // namespace chladni
