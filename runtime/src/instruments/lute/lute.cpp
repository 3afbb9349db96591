#include "chladni/lute.hpp"

#include "require.hpp"

namespace chladni {
namespace {

bool is_possible(const LuteString& string) {
  return all_within({1.0 * string.key}, 0, 127) && all_within({string.pitch_hz}, 8, 8000) &&
         all_within({string.length_m}, 0.02, 10) && all_within({string.linear_density_kg_m}, 1e-6, 1) &&
         all_within({string.inharmonicity}, 0, 0.01) && all_within({string.decay_per_s}, 0, 1000) &&
         all_within({string.decay_viscous_m2_s}, 0, 10);
}

bool is_possible(const Pickup& pickup) {
  return all_within({pickup.position_m, pickup.width_m}, 0, 10) && all_within({pickup.gap_m}, 1e-4, 1e3) &&
         all_within({pickup.resonance_hz}, 20, 1e6) && all_within({pickup.quality}, 0.1, 50) &&
         all_within({pickup.gain_pa_s_m}, -1e4, 1e4);
}

}  // namespace

std::string find_fault(const Lute& lute) {
  if (lute.strings.empty() || lute.strings.size() > Lute::kMostStrings) return "needs from 1 to 16 strings";
  if (lute.pickups.size() > Lute::kMostPickups) return "has more than 3 pickups";
  for (std::size_t i = 0; i < lute.strings.size(); ++i) {
    if (!is_possible(lute.strings[i]))
      return "has an impossible pitch, length, mass, stiffness or loss on string " + std::to_string(i + 1);
  }
  if (!std::ranges::all_of(lute.pickups, [](const Pickup& pickup) { return is_possible(pickup); }))
    return "has an impossible pickup";
  const bool playable =
      lute.frets >= 0 && lute.frets <= Lute::kMostFrets && lute.technique >= 0 &&
      lute.technique < kTechniques && all_within({lute.action_m, lute.width_m}, 0, 0.2) &&
      all_within({lute.position, lute.bow_position}, 0.005, 0.5) && all_within({lute.angle_rad}, -7, 7) &&
      all_within({lute.strength_n, lute.bow_speed_m_s, lute.bow_force, lute.vibrato_hz, lute.acoustic}, 0,
                 100);
  return playable ? "" : "is played in an impossible way";
}

}  // namespace chladni
