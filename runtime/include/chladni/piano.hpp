// The description of a piano: its strings, hammers and tuning. All quantities are SI.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace chladni {

inline constexpr int kLowestPianoKey = 21;    ///< MIDI number of A0.
inline constexpr int kHighestPianoKey = 108;  ///< MIDI number of C8.

/// One key. The tension follows from the pitch, the length and the linear density.
struct PianoKey {
  int key = 0;          ///< MIDI number.
  int strings = 1;      ///< Struck strings, 1 to 3.
  int aliquot = 0;      ///< 0: none. n: one more string, never struck, tuned to partial n.
  int damped = 1;       ///< 0 for a key without a damper.
  double pitch_hz = 0;  ///< Target of the first partial. 0 leaves the key silent.
  double length_m = 0;
  double core_diameter_m = 0;      ///< The steel core, which alone resists bending and stretching.
  double linear_density_kg_m = 0;  ///< Core and winding.
  double detune_cents = 0;         ///< Between the lowest and the highest string of the unison.
  double decay_per_s = 0;          ///< The string's own amplitude decay rate is
  double decay_viscous_m2_s = 0;   ///< decay + viscous * (n pi / length)^2.
  double strike_m = 0;             ///< From the end away from the bridge.
  double hammer_mass_kg = 0;
  double felt_stiffness = 0;  ///< Per string, N/m^p: F = K (c^p + relaxation * d(c^p)/dt).
  double felt_exponent = 0;
  double felt_relaxation_s = 0;
};

struct Piano {
  std::string scale;           ///< Where the keys came from, for display.
  std::vector<PianoKey> keys;  ///< Ascending.
};

inline constexpr double kWireModulusPa = 202e9;
inline constexpr double kWireDensityKgM3 = 7850;

/// The pitch of a MIDI key in equal temperament.
double equal_tempered_hz(int key, double a4_hz = 440);

/// The tension that puts the first partial of a string on a rigid bridge at `pitch_hz`.
/// Not positive where the wire's stiffness alone would put it higher.
double tension_n(const PianoKey& key);

/// B in f_n = n f_0 sqrt(1 + B n^2).
double inharmonicity(const PianoKey& key);

/// Why the key cannot be played; empty if it can.
std::string find_fault(const PianoKey& key);

/// The names that `built_in_piano` accepts.
std::vector<std::string> built_in_scales();

/// An 88-key piano in equal temperament without stretch. Throws InputError for an unknown name.
Piano built_in_piano(std::string_view scale);

/// Widens the octaves as a tuner does, to suit the inharmonicity, and keeps A4 where
/// it is. `amount` is 0 for none and 1 for the usual stretch.
void stretch_tuning(Piano& piano, double amount);

/// The concert grand with the usual stretch, which a bridge gets if it has no instrument.
Piano default_piano();

}  // namespace chladni
