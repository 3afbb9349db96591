#include "instruments/percussion/validate.hpp"

#include "require.hpp"

namespace chladni {
namespace {

void validate_voice(const Voice& voice, const ModalDatabase& database) {
  require(voice.body >= kWholeBody && voice.body < std::ssize(database.bodies) &&
              all_within({voice.scale}, 0.01, 100) && all_within({voice.offset_m}, -1e3, 1e3) &&
              all_within({voice.swing_rad}, 0, 2.5),
          "a voice has an impossible body, scale, place or swing");
  require(voice.swing_rad == 0 ||
              (all_within({voice.pendulum_m, voice.clapper_length_m}, 1e-3, 1e3) &&
               all_within({voice.clapper_pivot_m}, 0, 1e3) && all_within({voice.pivot_z_m}, -1e6, 1e6)),
          "a voice swings as no pendulum can");
  if (voice.body != kWholeBody) return;
  require(voice.swing_rad == 0, "only a body of revolution can swing");
  require(voice.scale * static_cast<double>(database.kernel_taps) <= database.kernel_rate_hz,
          "a voice is scaled so far that its kernels last over a second");
}

void validate_stroke(const Stroke& stroke, const ModalDatabase& database) {
  const std::vector<Voice>& voices = database.percussion->voices;
  require(stroke.voice >= 0 && stroke.voice < std::ssize(voices) && stroke.low_key >= 0 &&
              stroke.low_key <= stroke.high_key && stroke.high_key < 128,
          "a stroke has an impossible voice or keys");
  require(voices[stroke.voice].body != kWholeBody ||
              (stroke.port >= 0 && stroke.port < std::ssize(database.ports)),
          "a stroke lands on a port that the body lacks");
  require(all_within({stroke.r_m, stroke.z_m, stroke.angle_rad}, -1e6, 1e6) &&
              all_within({stroke.radius_m, stroke.speed_m_s}, 0, 1e3) &&
              all_within({stroke.mass_kg}, 1e-15, 1e15) && all_within({stroke.stiffness}, 1e-3, 1e24) &&
              all_within({stroke.exponent}, 1, 6) && all_within({stroke.relaxation_s}, 0, 1e3),
          "a stroke has an impossible place or striker");
}

}  // namespace

void validate_percussion(const ModalDatabase& database) {
  const Percussion& percussion = *database.percussion;
  require(percussion.voices.size() <= 1000 && percussion.strokes.size() <= 10000,
          "the percussion has too many voices or strokes");
  for (const Voice& voice : percussion.voices) validate_voice(voice, database);
  for (const Stroke& stroke : percussion.strokes) validate_stroke(stroke, database);
  require(all_within(percussion.force_n, -1e8, 1e8) && all_within({percussion.force_rate_hz}, 1, 1e8) &&
              static_cast<double>(percussion.force_n.size()) <= 11 * percussion.force_rate_hz,
          "the measured force is impossible");
}

}  // namespace chladni
