#include "solver/revolved/solve_body.hpp"

#include <algorithm>

#include "model/mounting.hpp"

namespace chladni {
namespace {

void describe_drum(const Drum& drum, Revolution& revolution) {
  revolution.snares = drum.snares;
  for (std::size_t end = 0; end < drum.heads.size(); ++end) {
    const Head& head = drum.heads[end];
    const auto [radius_m, z_m] = drum.rim(end);
    // Berger's approximation: the tension rises evenly, with the mean strain.
    const double stretch = head.film.E_L * head.thickness_m /
                           (2 * pi * radius_m * radius_m * (1 - head.film.nu_LR * head.film.nu_LR));
    revolution.heads.push_back({z_m, radius_m, head.surface_density_kg_m2, stretch});
  }
}

void describe_solid(const Revolved& solid, Revolution& revolution) {
  const MassProperties mass = mass_properties(solid);

  revolution.centroid_m = mass.centroid_m;
  revolution.inertia_kg_m2 = mass.inertia_kg_m2;
  revolution.contact_modulus_pa = solid.material.plies.front().solid.contact_modulus_pa();
}

}  // namespace

Revolution describe_body(const RoundBody& body, const SolvedBody& solved) {
  Revolution revolution;
  revolution.name = body.name;
  revolution.mass_kg = body.mass_kg();
  revolution.position_m = body.position_m;
  revolution.air_density_kg_m3 = body.air.density;
  revolution.sound_speed_m_s = body.air.sound_speed;
  revolution.meridian = solved.circumferential.meridian;
  revolution.polar_angles = solved.polar_angles;
  const Drum* drum = std::get_if<Drum>(&body.shape);
  drum != nullptr ? describe_drum(*drum, revolution)
                  : describe_solid(std::get<Revolved>(body.shape), revolution);
  for (const RoundMode& mode : solved.modes) {
    if (mode.frequency_hz == 0) continue;
    const CircumferentialMode& unsplit = solved.circumferential.all[mode.circumferential];
    const float scale = static_cast<float>(mode.scale);
    revolution.harmonic.push_back(unsplit.harmonic);
    revolution.circles.push_back(unsplit.circles);
    revolution.phase_rad.push_back(mode.phase_rad);
    for (const float value : unsplit.normal) revolution.shape.push_back(scale * value);
    for (const std::complex<float> value : solved.radiation[mode.circumferential].directivity)
      revolution.directivity.insert(revolution.directivity.end(),
                                    {scale * value.real(), scale * value.imag()});
    revolution.slope.insert(revolution.slope.end(), unsplit.slope.begin(), unsplit.slope.end());
  }
  return revolution;
}

RoundPort describe_port(const RoundBody& body, const CircumferentialModes& circumferential,
                        const SurfacePoint& point) {
  const std::vector<Meridian::Piece>& pieces = circumferential.meridian.pieces;
  const Meridian::Place place = circumferential.meridian.locate(point.at.x, point.at.y);
  const Vec2 foot = position_of(circumferential.meridian, place);
  const Polyline section = body.section();
  const double gap_m = std::min(1e-3 * bounding_box(section).diagonal(), 0.02 * wall_thickness_m(section));
  Vec2 normal;
  for (const Meridian::Piece& piece : pieces) {
    if (distance_to_segment(start_of(piece), end_of(piece), foot) <= gap_m) normal = normal + outward(piece);
  }
  if (foot.x <= gap_m) normal.x = 0;
  normal = norm(normal) > 1e-6 ? unit(normal) : outward(pieces[place.piece]);

  const Revolved* solid = std::get_if<Revolved>(&body.shape);
  const Vec3 direction = point.direction.value_or(turned(normal, point.angle_rad));
  RoundPort described{
      {point.name, turned(foot, point.angle_rad, body.position_m), kNoKey, direction, point.radius_m,
       solid != nullptr ? solid->material.plies.front().solid.contact_modulus_pa() : 0},
      std::vector<std::complex<double>>(circumferential.all.size())};
  // The patch lies in the tangent plane, with x along the meridian and y around the axis.
  for (const auto& [offset_m, weight] : patch_samples(point.radius_m)) {
    const Vec2 along = foot + offset_m.x * left_of(normal);
    const Vec2 at{std::hypot(along.x, offset_m.y), along.y};
    const double angle_rad = point.angle_rad + std::atan2(offset_m.y, along.x);
    const Vec2 radial_and_around = rotate({direction[0], direction[1]}, -angle_rad);
    const Surface::Place in_section =
        solid != nullptr ? circumferential.section.locate(at) : Surface::Place{};
    const Meridian::Place on_meridian = circumferential.meridian.locate(at.x, at.y);
    for (std::size_t i = 0; i < described.shape.size(); ++i) {
      const CircumferentialMode& mode = circumferential.all[i];
      std::complex<double> shape = Meridian::value(mode.normal, on_meridian);
      if (solid != nullptr) {
        // The sine of an angle is the real part of -j exp(j angle).
        const auto [r, theta, z] = circumferential.displacement(mode, in_section);
        shape = radial_and_around.x * r + direction[2] * z +
                radial_and_around.y * theta * (mode.harmonic > 0 ? std::complex<double>(0, -1) : 1);
      }
      described.shape[i] += weight * shape * std::polar(1.0, mode.harmonic * angle_rad);
    }
  }
  return described;
}

}  // namespace chladni
