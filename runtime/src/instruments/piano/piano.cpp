#include "chladni/piano.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <sstream>

namespace chladni {
namespace {

using std::numbers::pi;

// pi^2 E I / L^2: the tension that would resist the first partial as much as the core's stiffness does.
double bending_n(const PianoKey& key) {
  return pi * pi * kWireModulusPa * (pi * std::pow(key.core_diameter_m, 4) / 64) /
         (key.length_m * key.length_m);
}

struct Limit {
  const char* name;
  double value;
  double lowest;
  double highest;
  const char* unit;
};

}  // namespace

double equal_tempered_hz(int key, double a4_hz) { return a4_hz * std::exp2((key - 69) / 12.0); }

double tension_n(const PianoKey& key) {
  return key.linear_density_kg_m * std::pow(2 * key.length_m * key.pitch_hz, 2) - bending_n(key);
}

double inharmonicity(const PianoKey& key) { return bending_n(key) / tension_n(key); }

std::string find_fault(const PianoKey& key) {
  const std::array<Limit, 16> limits{{
      {"a MIDI number", static_cast<double>(key.key), 0, 127, ""},
      {"a count of strings", static_cast<double>(key.strings), 1, 3, ""},
      {"an aliquot partial", static_cast<double>(key.aliquot), 0, 8, ""},
      {"a pitch", key.pitch_hz, key.pitch_hz == 0 ? 0.0 : 5.0, 16000, " Hz"},
      {"a length", key.length_m, 0.005, 15, " m"},
      {"a core diameter", key.core_diameter_m, 1e-5, 0.01, " m"},
      {"a linear density", key.linear_density_kg_m, 1e-6, 1, " kg/m"},
      {"a detuning", key.detune_cents, 0, 100, " cents"},
      {"a decay rate", key.decay_per_s, 0, 1000, "/s"},
      {"a viscous decay", key.decay_viscous_m2_s, 0, 10, " m2/s"},
      {"a strike position", key.strike_m, 0.005 * key.length_m, 0.9 * key.length_m, " m"},
      {"a hammer mass", key.hammer_mass_kg, 1e-4, 0.2, " kg"},
      {"a felt exponent", key.felt_exponent, 1, 6, ""},
      {"a felt force at 1 mm", key.felt_stiffness * std::pow(1e-3, key.felt_exponent), 1e-2, 1e7, " N"},
      {"a felt relaxation time", key.felt_relaxation_s, 0, 0.1, " s"},
      {"a damper flag", static_cast<double>(key.damped), 0, 1, ""},
  }};
  std::ostringstream fault;
  for (const Limit& limit : limits) {
    if (limit.value >= limit.lowest && limit.value <= limit.highest) continue;
    fault << "has " << limit.name << " of " << limit.value << limit.unit << ", which must be from "
          << limit.lowest << " to " << limit.highest << limit.unit;
    return fault.str();
  }
  if (key.pitch_hz > 0 && tension_n(key) < bending_n(key)) {
    fault << "has a wire too short and thick to be a string at " << key.pitch_hz << " Hz";
  }
  return fault.str();
}

void stretch_tuning(Piano& piano, double amount) {
  // How far each key's partial n lies above n times its first, in cents.
  const auto sharpness = [](const PianoKey& key, double n) {
    return key.pitch_hz > 0 ? 600 * std::log2((1 + inharmonicity(key) * n * n) / (1 + inharmonicity(key)))
                            : 0.0;
  };
  std::array<const PianoKey*, 128> by_number{};
  for (const PianoKey& key : piano.keys) by_number.at(key.key) = &key;

  // A tuner makes the octaves beatless: by their second partials in the treble, and by partials 4 and 2, then
  // 6 and 3, further down. Each semitone takes a twelfth of the widening of the octave around it.
  constexpr int kA4 = 69;
  std::array<double, 128> cents{};
  for (int upper = 1; upper < 128 && !piano.keys.empty(); ++upper) {
    const int low = std::clamp(upper - 6, piano.keys.front().key,
                               std::max(piano.keys.front().key, piano.keys.back().key - 12));
    const int high = std::min(low + 12, 127);
    double widening = 0;
    if (by_number.at(low) != nullptr && by_number.at(high) != nullptr) {
      const double partial = std::clamp(1 + (kA4 - low) / 14.0, 1.0, 4.0);
      widening = sharpness(*by_number.at(low), 2 * partial) - sharpness(*by_number.at(high), partial);
    }
    cents.at(upper) = cents.at(upper - 1) + std::clamp(widening, 0.0, 30.0) / 12;
  }
  for (PianoKey& key : piano.keys)
    key.pitch_hz *= std::exp2(amount * (cents.at(key.key) - cents[kA4]) / 1200);
}

}  // namespace chladni
