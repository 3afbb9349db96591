// The built-in scales. Each follows a few rules of stringing, not any one maker's instrument.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "chladni/error.hpp"
#include "chladni/piano.hpp"

namespace chladni {
namespace {

struct ScaleDesign {
  std::string_view name;
  double longest_m;  // What the case leaves room for.
  int first_bichord;
  int first_trichord;
  double bass_tension_n;  // At A0, easing to that of the plain wire.
  double bass_core_m;
  double hammer_weight;
  int last_damper;
};

constexpr std::array<ScaleDesign, 2> kDesigns{{
    {"concert-grand", 2.05, 29, 41, 1500, 1.45e-3, 1.0, 89},
    {"upright", 1.22, 33, 48, 1100, 1.25e-3, 0.88, 87},
}};

PianoKey design_key(const ScaleDesign& design, int number) {
  const double height = static_cast<double>(number - kLowestPianoKey) / (kHighestPianoKey - kLowestPianoKey);
  PianoKey key;
  key.key = number;
  key.pitch_hz = equal_tempered_hz(number);
  key.strings = 1 + (number >= design.first_bichord ? 1 : 0) + (number >= design.first_trichord ? 1 : 0);
  key.damped = number <= design.last_damper ? 1 : 0;

  // The length grows by 1.89 an octave from 52 mm at C8, until the case stops it.
  const double free_length = 0.052 * std::pow(1.89, (kHighestPianoKey - number) / 12.0);
  key.length_m = std::pow(std::pow(free_length, -3.5) + std::pow(design.longest_m, -3.5), -1 / 3.5);

  // Plain wire as long as it reaches the tension; below that, a winding makes up the mass.
  const double bass = std::max(0.0, (45.0 - number) / 24);
  const double tension = std::lerp(680.0, design.bass_tension_n, bass * bass);
  key.linear_density_kg_m = tension / std::pow(2 * key.length_m * key.pitch_hz, 2);
  const double plain_diameter =
      std::sqrt(4 * key.linear_density_kg_m / (std::numbers::pi * kWireDensityKgM3));
  key.core_diameter_m = std::min(plain_diameter, std::lerp(1.2e-3, design.bass_core_m, bass * bass));

  // From 1 to 2 cents, differently on each key, as a tuner leaves them.
  key.detune_cents = 1 + std::fmod(number * std::numbers::phi, 1.0);
  // Air and internal friction only: the bridge takes its share through the coupling.
  key.decay_per_s = 0.08 + 1.3e-3 * key.pitch_hz;
  key.decay_viscous_m2_s = 1e-5 + 0.75e-6 * key.pitch_hz;

  // An eighth of the length up to middle C, and ever nearer the end above it.
  key.strike_m = key.length_m * std::lerp(0.122, 0.06, std::pow(std::max(0.0, (number - 60) / 48.0), 1.5));
  // Hammer mass and felt start from the regressions of Chabassier and Durufle (INRIA report RT-0425). Above
  // C5 the hammers are filed lighter and hardened, or they would lie on the string for two periods and choke
  // it.
  const double i = number - 20;
  const double treble = std::max(0.0, (number - 72) / 36.0);
  key.hammer_mass_kg = design.hammer_weight * 1e-3 * (11.2 - 0.062348 * i) * (1 - 0.35 * treble * treble);
  key.felt_exponent = 2.4295e-4 * i * i - 0.007703 * i + 2.337;
  key.felt_stiffness = std::pow(10, 0.053097 * i + 7.6425 + 2.2 * treble * treble);
  key.felt_relaxation_s = 1e-4 * std::pow(0.08, height);
  return key;
}

}  // namespace

std::vector<std::string> built_in_scales() {
  std::vector<std::string> names;
  names.reserve(kDesigns.size());
  for (const ScaleDesign& design : kDesigns) names.emplace_back(design.name);
  return names;
}

Piano built_in_piano(std::string_view scale) {
  for (const ScaleDesign& design : kDesigns) {
    if (design.name != scale) continue;
    Piano piano{std::string(scale), {}};
    for (int key = kLowestPianoKey; key <= kHighestPianoKey; ++key)
      piano.keys.push_back(design_key(design, key));
    return piano;
  }
  throw InputError("there is no built-in scale \"" + std::string(scale) + "\"");
}

Piano default_piano() {
  Piano piano = built_in_piano("concert-grand");
  stretch_tuning(piano, 1);
  return piano;
}

}  // namespace chladni
