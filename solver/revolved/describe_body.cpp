#include "solver/revolved/describe_body.hpp"

#include <algorithm>

namespace chladni {
namespace {

void describe_drum(const Drum& drum, Revolution& revolution) {
  revolution.snares = drum.snares;
  for (std::size_t end = 0; end < drum.heads.size(); ++end) {
    const Head& head = drum.heads[end];
    const auto [radius_m, z_m] = drum.rim(end);
    // Berger's approximation: the tension rises evenly, with the mean strain.
    const double stretch =
        head.film.E_L * head.thickness_m /
        (2 * std::numbers::pi * radius_m * radius_m * (1 - head.film.nu_LR * head.film.nu_LR));
    revolution.heads.push_back({z_m, radius_m, head.surface_density_kg_m2, stretch});
  }
}

void describe_solid(const Revolved& solid, Revolution& revolution) {
  const MassProperties mass = mass_properties(solid);

  revolution.centroid_m = mass.centroid_m;
  revolution.inertia_kg_m2 = mass.inertia_kg_m2;
  const Solid& face = solid.material.plies.front().solid;
  revolution.contact_modulus_pa = face.E_T / (1 - face.nu_RT * face.nu_RT * face.E_T / face.E_R);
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
  const Vec2 foot = mix(start_of(pieces[place.piece]), end_of(pieces[place.piece]), place.fraction);
  const Polyline section = body.section();
  const double gap_m = std::min(1e-3 * bounding_box(section).diagonal(), 0.02 * wall_thickness_m(section));
  Vec2 normal;
  for (const Meridian::Piece& piece : pieces) {
    if (distance_to_segment(start_of(piece), end_of(piece), foot) <= gap_m) normal = normal + outward(piece);
  }
  if (foot.x <= gap_m) normal.x = 0;
  normal = norm(normal) > 1e-6 ? unit(normal) : outward(pieces[place.piece]);

  const Vec2 around = rotate({foot.x, 0}, point.angle_rad);
  RoundPort port{{body.position_m[0] + around.x, body.position_m[1] + around.y, body.position_m[2] + foot.y},
                 {}};
  const bool solid = std::holds_alternative<Revolved>(body.shape);
  const Surface::Place in_section = solid ? circumferential.section.locate(foot) : Surface::Place{};
  for (const CircumferentialMode& unsplit : circumferential.all) {
    const std::array<double, 3> moved =
        solid ? circumferential.displacement(unsplit, in_section) : std::array<double, 3>{};
    port.shape.push_back(solid ? dot(normal, {moved[0], moved[2]}) : Meridian::value(unsplit.normal, place));
  }
  return port;
}

}  // namespace chladni
