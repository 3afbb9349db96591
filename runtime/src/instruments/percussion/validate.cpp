#include "instruments/percussion/validate.hpp"

#include <cmath>

#include "require.hpp"

namespace chladni {
namespace {

void validate_body(const Revolution& body, std::size_t elastic_modes) {
  const std::string which = body.name.empty() ? "the body" : "the body \"" + body.name + "\"";
  const std::size_t count = body.mode.size();
  require(!body.meridian.pieces.empty() && body.polar_angles >= 2 && body.heads.size() <= 2 &&
              body.harmonic.size() == count && body.circles.size() == count &&
              body.phase_rad.size() == count && body.shape.size() == count * body.meridian.samples() &&
              body.directivity.size() == 2 * count * body.polar_angles &&
              body.slope.size() == count * body.heads.size(),
          "the arrays of " + which + " disagree in size");
  require(all_within(body.mode, 0, static_cast<double>(elastic_modes) - 1) &&
              std::ranges::is_sorted(body.mode) && all_within(body.harmonic, 0, 1e4) &&
              all_within(body.phase_rad, -1e3, 1e3) && all_within(body.shape, -1e9, 1e9) &&
              all_within(body.directivity, -1e9, 1e9) && all_within(body.slope, 0, 1e18),
          "a mode of " + which + " is impossible");
  require(all_within(body.position_m, -1e6, 1e6) && all_within({body.centroid_m}, -1e6, 1e6) &&
              all_within({body.mass_kg}, 1e-15, 1e15) &&
              all_within({body.inertia_kg_m2, body.contact_modulus_pa}, 0, 1e20) &&
              all_within({body.air_density_kg_m3}, 0, 1e4) && all_within({body.sound_speed_m_s}, 50, 1e4),
          "the place, the mass or the air of " + which + " is impossible");
  for (const Meridian::Piece& piece : body.meridian.pieces) {
    require(all_within({piece.from_r, piece.to_r}, 0, 1e6) &&
                all_within({piece.from_z, piece.to_z}, -1e6, 1e6) &&
                std::hypot(piece.to_r - piece.from_r, piece.to_z - piece.from_z) > 1e-15,
            "the meridian of " + which + " is impossible");
  }
  for (const DrumHead& head : body.heads) {
    require(all_within({head.z_m}, -1e6, 1e6) &&
                all_within({head.radius_m, head.surface_density_kg_m2}, 1e-6, 1e6) &&
                all_within({head.stretch_n_m3}, 0, 1e20),
            "a head of " + which + " is impossible");
  }
  const Snares& snares = body.snares;
  require(snares.mass_kg == 0 ||
              (!body.heads.empty() && all_within({snares.mass_kg}, 1e-4, 10) &&
               all_within({snares.pressure_n}, 0, 1e4) && all_within({snares.frequency_hz}, 1, 1000)),
          "the snares of " + which + " are impossible");
}

void validate_voice(const Voice& voice, const ModalDatabase& database) {
  require(voice.body >= 0 && voice.body < std::ssize(database.bodies) &&
              all_within({voice.scale}, 0.01, 100) && all_within({voice.offset_m}, -1e3, 1e3) &&
              all_within({voice.swing_rad}, 0, 2.5),
          "a voice has an impossible body, scale, place or swing");
  require(voice.swing_rad == 0 ||
              (all_within({voice.pendulum_m, voice.clapper_length_m}, 1e-3, 1e3) &&
               all_within({voice.clapper_pivot_m}, 0, 1e3) && all_within({voice.pivot_z_m}, -1e6, 1e6)),
          "a voice swings as no pendulum can");
}

void validate_stroke(const Stroke& stroke, std::size_t voices) {
  require(stroke.voice >= 0 && static_cast<std::size_t>(stroke.voice) < voices && stroke.low_key >= 0 &&
              stroke.low_key <= stroke.high_key && stroke.high_key < 128,
          "a stroke has an impossible voice or keys");
  require(all_within({stroke.r_m, stroke.z_m, stroke.angle_rad}, -1e6, 1e6) &&
              all_within({stroke.radius_m, stroke.speed_m_s}, 0, 1e3) &&
              all_within({stroke.mass_kg}, 1e-15, 1e15) && all_within({stroke.stiffness}, 1e-3, 1e24) &&
              all_within({stroke.exponent}, 1, 6) && all_within({stroke.relaxation_s}, 0, 1e3),
          "a stroke has an impossible place or striker");
}

}  // namespace

void validate_struck(const ModalDatabase& database) {
  for (const Revolution& body : database.bodies) validate_body(body, database.elastic.size());
  if (!database.percussion) return;
  const Percussion& percussion = *database.percussion;
  require(percussion.voices.size() <= 1000 && percussion.strokes.size() <= 10000,
          "the percussion has too many voices or strokes");
  for (const Voice& voice : percussion.voices) validate_voice(voice, database);
  for (const Stroke& stroke : percussion.strokes) validate_stroke(stroke, percussion.voices.size());
  require(all_within(percussion.force_n, -1e8, 1e8) && all_within({percussion.force_rate_hz}, 1, 1e8) &&
              static_cast<double>(percussion.force_n.size()) <= 11 * percussion.force_rate_hz,
          "the measured force is impossible");
}

}  // namespace chladni
