// The names that the loader and the exporter must agree on.
#pragma once

#include <array>

#include "chladni/piano.hpp"

namespace chladni {

inline constexpr const char* kFormatName = "chladni modal database";

template <typename Value>
struct PianoColumn {
  const char* name;
  const char* units;
  Value PianoKey::*field;
};

inline constexpr std::array<PianoColumn<int>, 4> kPianoCounts{{
    {"key", "MIDI number", &PianoKey::key},
    {"strings", "1", &PianoKey::strings},
    {"aliquot", "1", &PianoKey::aliquot},
    {"damped", "1", &PianoKey::damped},
}};

inline constexpr std::array<PianoColumn<double>, 12> kPianoQuantities{{
    {"pitch", "Hz", &PianoKey::pitch_hz},
    {"length", "m", &PianoKey::length_m},
    {"core_diameter", "m", &PianoKey::core_diameter_m},
    {"linear_density", "kg/m", &PianoKey::linear_density_kg_m},
    {"detune", "cent", &PianoKey::detune_cents},
    {"decay", "1/s", &PianoKey::decay_per_s},
    {"decay_viscous", "m^2/s", &PianoKey::decay_viscous_m2_s},
    {"strike", "m", &PianoKey::strike_m},
    {"hammer_mass", "kg", &PianoKey::hammer_mass_kg},
    {"felt_stiffness", "N/m^felt_exponent", &PianoKey::felt_stiffness},
    {"felt_exponent", "1", &PianoKey::felt_exponent},
    {"felt_relaxation", "s", &PianoKey::felt_relaxation_s},
}};

}  // namespace chladni
