// The names that the loader and the exporter must agree on.
#pragma once

#include <array>

#include "chladni/database.hpp"

namespace chladni {

inline constexpr const char* kFormatName = "chladni modal database";

template <typename Item, typename Value>
struct Column {
  const char* name;
  const char* units;
  Value Item::*field;
};

inline constexpr std::array<Column<PianoKey, int>, 4> kPianoCounts{{
    {"key", "MIDI number", &PianoKey::key},
    {"strings", "1", &PianoKey::strings},
    {"aliquot", "1", &PianoKey::aliquot},
    {"damped", "1", &PianoKey::damped},
}};

inline constexpr std::array<Column<PianoKey, double>, 12> kPianoQuantities{{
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

inline constexpr std::array<Column<LuteString, std::string>, 2> kStringPorts{{
    {"port", "text", &LuteString::port},
    {"side_port", "text", &LuteString::side_port},
}};

inline constexpr std::array<Column<LuteString, int>, 1> kStringCounts{
    {{"key", "MIDI number", &LuteString::key}}};

inline constexpr std::array<Column<LuteString, double>, 6> kStringQuantities{{
    {"pitch", "Hz", &LuteString::pitch_hz},
    {"length", "m", &LuteString::length_m},
    {"linear_density", "kg/m", &LuteString::linear_density_kg_m},
    {"inharmonicity", "1", &LuteString::inharmonicity},
    {"decay", "1/s", &LuteString::decay_per_s},
    {"decay_viscous", "m^2/s", &LuteString::decay_viscous_m2_s},
}};

inline constexpr std::array<Column<Pickup, double>, 6> kPickupQuantities{{
    {"position", "m", &Pickup::position_m},
    {"width", "m", &Pickup::width_m},
    {"gap", "m", &Pickup::gap_m},
    {"resonance", "Hz", &Pickup::resonance_hz},
    {"quality", "1", &Pickup::quality},
    {"gain", "Pa s/m", &Pickup::gain_pa_s_m},
}};

inline constexpr std::array<Column<Lute, int>, 5> kLuteCounts{{
    {"frets", "1", &Lute::frets},
    {"fretless", "1", &Lute::fretless},
    {"technique", "index", &Lute::technique},
    {"muted", "1", &Lute::muted},
    {"by_channel", "1", &Lute::by_channel},
}};

inline constexpr std::array<Column<Lute, double>, 10> kLuteQuantities{{
    {"action", "m", &Lute::action_m},
    {"position", "1", &Lute::position},
    {"angle", "rad", &Lute::angle_rad},
    {"width", "m", &Lute::width_m},
    {"strength", "N", &Lute::strength_n},
    {"bow_position", "1", &Lute::bow_position},
    {"bow_speed", "m/s", &Lute::bow_speed_m_s},
    {"bow_force", "1", &Lute::bow_force},
    {"vibrato", "Hz", &Lute::vibrato_hz},
    {"acoustic", "1", &Lute::acoustic},
}};

// Attributes, whose names carry their units.
inline constexpr std::array<Column<Revolution, double>, 6> kBodyFigures{{
    {"mass_kg", "", &Revolution::mass_kg},
    {"centroid_m", "", &Revolution::centroid_m},
    {"inertia_kg_m2", "", &Revolution::inertia_kg_m2},
    {"contact_modulus_pa", "", &Revolution::contact_modulus_pa},
    {"air_density_kg_m3", "", &Revolution::air_density_kg_m3},
    {"sound_speed_m_s", "", &Revolution::sound_speed_m_s},
}};

inline constexpr std::array<Column<Snares, double>, 3> kSnareFigures{{
    {"snare_mass_kg", "", &Snares::mass_kg},
    {"snare_pressure_n", "", &Snares::pressure_n},
    {"snare_frequency_hz", "", &Snares::frequency_hz},
}};

inline constexpr std::array<Column<DrumHead, double>, 4> kHeadColumns{{
    {"z", "m", &DrumHead::z_m},
    {"radius", "m", &DrumHead::radius_m},
    {"surface_density", "kg/m^2", &DrumHead::surface_density_kg_m2},
    {"stretch", "N/m^3", &DrumHead::stretch_n_m3},
}};

inline constexpr std::array<Column<Voice, int>, 2> kVoiceCounts{{
    {"body", "index", &Voice::body},
    {"snares", "1", &Voice::snares},
}};

inline constexpr std::array<Column<Voice, double>, 7> kVoiceQuantities{{
    {"scale", "1", &Voice::scale},
    {"offset", "m", &Voice::offset_m},
    {"swing", "rad", &Voice::swing_rad},
    {"pivot_z", "m", &Voice::pivot_z_m},
    {"pendulum", "m", &Voice::pendulum_m},
    {"clapper_pivot", "m", &Voice::clapper_pivot_m},
    {"clapper_length", "m", &Voice::clapper_length_m},
}};

inline constexpr std::array<Column<Stroke, int>, 3> kStrokeCounts{{
    {"low_key", "MIDI number", &Stroke::low_key},
    {"high_key", "MIDI number", &Stroke::high_key},
    {"voice", "index", &Stroke::voice},
}};

inline constexpr std::array<Column<Stroke, double>, 9> kStrokeQuantities{{
    {"r", "m", &Stroke::r_m},
    {"z", "m", &Stroke::z_m},
    {"angle", "rad", &Stroke::angle_rad},
    {"radius", "m", &Stroke::radius_m},
    {"mass", "kg", &Stroke::mass_kg},
    {"stiffness", "N/m^exponent", &Stroke::stiffness},
    {"exponent", "1", &Stroke::exponent},
    {"relaxation", "s", &Stroke::relaxation_s},
    {"speed", "m/s", &Stroke::speed_m_s},
}};

}  // namespace chladni
