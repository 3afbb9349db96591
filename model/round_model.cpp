#include "model/round_model.hpp"

#include <numbers>

namespace chladni {

using std::numbers::pi;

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
  const std::array<Vec2, 3> rule{
      {{0.5 - std::sqrt(0.15), 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + std::sqrt(0.15), 5.0 / 18}}};
  MassProperties sums;
  const Polyline& points = body.profile.points;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec2 next = points[(i + 1) % points.size()];
    for (const auto& [fraction, weight] : rule) {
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

}  // namespace chladni
