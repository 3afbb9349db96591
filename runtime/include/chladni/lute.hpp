// The description of an instrument whose strings are stopped on a neck: a guitar, a bass or a violin. All
// quantities are SI.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace chladni {

struct LuteString {
  std::string port;       ///< Where it crosses the bridge, moving along the body's normal,
  std::string side_port;  ///< and across the strings. If empty, a fifth of the first motion stands in.
  int key = 0;            ///< The MIDI number of the open string.
  double pitch_hz = 0;    ///< The tension follows from this.
  double length_m = 0;
  double linear_density_kg_m = 0;
  double inharmonicity = 0;       ///< Of the open string.
  double decay_per_s = 0;         ///< Its own amplitude decay rate is
  double decay_viscous_m2_s = 0;  ///< decay + viscous * wavenumber^2.
};

struct Pickup {
  double position_m = 0;  ///< From the bridge.
  double width_m = 0;
  double gap_m = 0;  ///< To the string. The nearer, the less linear.
  double resonance_hz = 0;
  double quality = 0;
  double gain_pa_s_m = 0;  ///< The amplified pressure for a unit velocity of the string.
};

enum Technique : int { kFinger, kPick, kSlap, kPop, kBow, kTechniques };

struct Lute {
  static constexpr std::size_t kMostStrings = 16;
  static constexpr std::size_t kMostPickups = 3;
  static constexpr int kMostFrets = 36;

  std::string kind;                 ///< For display.
  std::vector<LuteString> strings;  ///< The first string first, which is usually the highest.
  std::vector<Pickup> pickups;
  int frets = 0;  ///< The semitones that a string can be stopped by.
  int fretless = 0;
  int technique = kFinger;
  int muted = 0;             ///< Whether a hand damps the strings that are not played.
  int by_channel = 0;        ///< Whether MIDI channel n plays string n.
  double action_m = 0;       ///< The gap over the twelfth fret. At 0 the strings never touch the neck.
  double position = 0;       ///< Of a pluck, from the bridge, over the open length.
  double angle_rad = 0;      ///< Of a pluck, from the plane of the strings.
  double width_m = 0;        ///< Of the finger or the pick.
  double strength_n = 0;     ///< Of the hardest pluck.
  double bow_position = 0;   ///< From the bridge, over the sounding length.
  double bow_speed_m_s = 0;  ///< At full velocity.
  double bow_force = 0;      ///< Over Schelleng's largest force.
  double vibrato_hz = 0;
  double acoustic = 0;  ///< How much of the body's own sound the listeners hear.
};

/// What one of a lute's strings is doing.
struct StringStatus {
  int key = -1;            ///< That it is held for, or -1.
  double stop = 0;         ///< In semitones from the nut.
  long fret_contacts = 0;  ///< The samples in which it has touched the neck, since the last reset.
  long slips = 0;          ///< How often it has flown back under the bow, since the last reset.
};

/// The friction of rosin falls from the first of these to the second as the sliding grows faster.
inline constexpr double kStaticFriction = 0.8;
inline constexpr double kSlidingFriction = 0.3;

/// Why it cannot be played; empty if it can.
std::string find_fault(const Lute& lute);

}  // namespace chladni
