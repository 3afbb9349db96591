#include "schema.hpp"

namespace chladni {
namespace {

void transfer_places(Archive& archive, ModalDatabase& database) {
  Columns ports(archive, "/playback/ports", database.ports, "The name in the model");
  ports.add("name", "text", &Port::name);
  ports.add("position", "m", &Port::position_m, "x, y, z");
  ports.add("key", "MIDI number", &Port::key, "The key whose strings end here, or -1");
  ports.add_optional("direction", "1", &Port::direction, "Of the force and the motion, or zero if not known");
  ports.add_optional("radius", "m", &Port::radius_m, "Of the patch over which the force is spread");
  ports.add_optional("contact_modulus", "Pa", &Port::contact_modulus_pa, "E / (1 - nu^2), or 0 if not known");
  Columns listeners(archive, "/playback/listeners", database.listeners, "The name in the model");
  listeners.add("name", "text", &Listener::name);
  listeners.add("position", "m", &Listener::position_m, "x, y, z");
  listeners.add("delay", "s", &Listener::delay_s, "The time of the kernels' first tap");
}

void transfer_modes(Archive& archive, const std::string& group, const ModalDatabase& database,
                    ModeSet& modes) {
  archive.array(group + "/frequency", {kAny}, "Hz", "Undamped natural frequency", &modes.frequency_hz);
  const std::size_t count = modes.size();
  archive.array(group + "/loss_factor", {count}, "1", "Material and radiation loss, 1/Q", &modes.loss_factor);
  archive.array(group + "/label", {count}, "text", "The kind of mode", &modes.label);
  archive.array(group + "/port_shape", {count, database.ports.size()}, "kg^-1/2",
                "[mode, port]: mass-normalised displacement along the port's direction", &modes.port_shape);
  archive.array(group + "/kernel", {count, database.listeners.size(), database.kernel_taps}, "kg^1/2 m^-2",
                "[mode, listener, tap]: pressure(t) = sum of kernel * modal acceleration(t - delay - tap / "
                "kernel_rate_hz)",
                &modes.kernel);
}

void transfer_revolution(Archive& archive, const std::string& group, Revolution& body) {
  std::vector<std::array<double, 3>> position{body.position_m};
  archive.rows(group + "/position", {3}, "m", "x, y, z of the body's origin", position);
  if (archive.reads()) body.position_m = position.front();
  archive.rows(group + "/meridian", {kAny, 2, 2}, "m", "[piece, end]: r and z, with the air on the right",
               body.meridian.pieces);
  archive.array(group + "/mode", {kAny}, "index", "The body's modes among the elastic ones", &body.mode);
  const std::size_t count = body.mode.size();
  archive.array(group + "/harmonic", {count}, "1", "m in cos(m angle - phase)", &body.harmonic);
  archive.array(group + "/circles", {count}, "1", "Nodal circles, or -1", &body.circles);
  archive.array(group + "/phase", {count}, "rad", "The phase in cos(m angle - phase)", &body.phase_rad);
  archive.array(group + "/normal_shape", {count, body.meridian.pieces.size(), Meridian::kSamples}, "kg^-1/2",
                "[mode, piece]: outward displacement, evenly from end to end", &body.shape);
  archive.extent(group + "/far_field", 1, body.polar_angles);
  archive.array(group + "/far_field", {count, body.polar_angles, 2}, "kg^1/2 m^-1",
                "[mode, polar angle]: real and imaginary directivity, evenly from +z to -z",
                &body.directivity);
  Columns heads(archive, group + "/heads", body.heads, "One value for each head");
  heads.add("z", "m", &DrumHead::z_m);
  heads.add("radius", "m", &DrumHead::radius_m);
  heads.add("surface_density", "kg/m^2", &DrumHead::surface_density_kg_m2);
  heads.add("stretch", "N/m^3", &DrumHead::stretch_n_m3);
  archive.array(group + "/slope", {count, body.heads.size()}, "kg^-1",
                "[mode, head]: the integral of the squared slope", &body.slope);
  archive.attribute(group, "name", &body.name);
  archive.attribute(group, "mass_kg", &body.mass_kg);
  archive.attribute(group, "centroid_m", &body.centroid_m);
  archive.attribute(group, "inertia_kg_m2", &body.inertia_kg_m2);
  archive.attribute(group, "contact_modulus_pa", &body.contact_modulus_pa);
  archive.attribute(group, "air_density_kg_m3", &body.air_density_kg_m3);
  archive.attribute(group, "sound_speed_m_s", &body.sound_speed_m_s);
  archive.attribute(group, "snare_mass_kg", &body.snares.mass_kg);
  archive.attribute(group, "snare_pressure_n", &body.snares.pressure_n);
  archive.attribute(group, "snare_frequency_hz", &body.snares.frequency_hz);
}

void transfer(Archive& archive, const std::string& group, Piano& piano) {
  Columns keys(archive, group, piano.keys, "One value for each key");
  keys.add("key", "MIDI number", &PianoKey::key);
  keys.add("strings", "1", &PianoKey::strings);
  keys.add("aliquot", "1", &PianoKey::aliquot);
  keys.add("damped", "1", &PianoKey::damped);
  keys.add("pitch", "Hz", &PianoKey::pitch_hz);
  keys.add("length", "m", &PianoKey::length_m);
  keys.add("core_diameter", "m", &PianoKey::core_diameter_m);
  keys.add("linear_density", "kg/m", &PianoKey::linear_density_kg_m);
  keys.add("detune", "cent", &PianoKey::detune_cents);
  keys.add("decay", "1/s", &PianoKey::decay_per_s);
  keys.add("decay_viscous", "m^2/s", &PianoKey::decay_viscous_m2_s);
  keys.add("strike", "m", &PianoKey::strike_m);
  keys.add("hammer_mass", "kg", &PianoKey::hammer_mass_kg);
  keys.add("felt_stiffness", "N/m^felt_exponent", &PianoKey::felt_stiffness);
  keys.add("felt_exponent", "1", &PianoKey::felt_exponent);
  keys.add("felt_relaxation", "s", &PianoKey::felt_relaxation_s);
  archive.attribute(group, "scale", &piano.scale);
}

void transfer(Archive& archive, const std::string& group, Lute& lute) {
  const auto figure = [&](const char* name, const char* units, auto& value) {
    archive.single(group + "/" + name, {1}, units, "One value for the instrument", value);
  };
  figure("frets", "1", lute.frets);
  figure("fretless", "1", lute.fretless);
  figure("technique", "index", lute.technique);
  figure("muted", "1", lute.muted);
  figure("by_channel", "1", lute.by_channel);
  figure("action", "m", lute.action_m);
  figure("position", "1", lute.position);
  figure("angle", "rad", lute.angle_rad);
  figure("width", "m", lute.width_m);
  figure("strength", "N", lute.strength_n);
  figure("bow_position", "1", lute.bow_position);
  figure("bow_speed", "m/s", lute.bow_speed_m_s);
  figure("bow_force", "1", lute.bow_force);
  figure("vibrato", "Hz", lute.vibrato_hz);
  figure("acoustic", "1", lute.acoustic);
  archive.attribute(group, "kind", &lute.kind);
  Columns strings(archive, group + "/strings", lute.strings, "One value for each string");
  strings.add("port", "text", &LuteString::port);
  strings.add("side_port", "text", &LuteString::side_port);
  strings.add("key", "MIDI number", &LuteString::key);
  strings.add("pitch", "Hz", &LuteString::pitch_hz);
  strings.add("length", "m", &LuteString::length_m);
  strings.add("linear_density", "kg/m", &LuteString::linear_density_kg_m);
  strings.add("inharmonicity", "1", &LuteString::inharmonicity);
  strings.add("decay", "1/s", &LuteString::decay_per_s);
  strings.add("decay_viscous", "m^2/s", &LuteString::decay_viscous_m2_s);
  Columns pickups(archive, group + "/pickups", lute.pickups, "One value for each pickup");
  pickups.add("position", "m", &Pickup::position_m);
  pickups.add("width", "m", &Pickup::width_m);
  pickups.add("gap", "m", &Pickup::gap_m);
  pickups.add("resonance", "Hz", &Pickup::resonance_hz);
  pickups.add("quality", "1", &Pickup::quality);
  pickups.add("gain", "Pa s/m", &Pickup::gain_pa_s_m);
}

void transfer(Archive& archive, const std::string& group, Percussion& percussion) {
  Columns voices(archive, group + "/voices", percussion.voices, "One value for each voice");
  voices.add("body", "index", &Voice::body);
  voices.add("snares", "1", &Voice::snares);
  voices.add("scale", "1", &Voice::scale);
  voices.add("offset", "m", &Voice::offset_m);
  voices.add("swing", "rad", &Voice::swing_rad);
  voices.add("pivot_z", "m", &Voice::pivot_z_m);
  voices.add("pendulum", "m", &Voice::pendulum_m);
  voices.add("clapper_pivot", "m", &Voice::clapper_pivot_m);
  voices.add("clapper_length", "m", &Voice::clapper_length_m);
  Columns strokes(archive, group + "/strokes", percussion.strokes, "One value for each stroke");
  strokes.add("low_key", "MIDI number", &Stroke::low_key);
  strokes.add("high_key", "MIDI number", &Stroke::high_key);
  strokes.add("voice", "index", &Stroke::voice);
  strokes.add("r", "m", &Stroke::r_m);
  strokes.add("z", "m", &Stroke::z_m);
  strokes.add("angle", "rad", &Stroke::angle_rad);
  strokes.add("radius", "m", &Stroke::radius_m);
  strokes.add("mass", "kg", &Stroke::mass_kg);
  strokes.add("stiffness", "N/m^exponent", &Stroke::stiffness);
  strokes.add("exponent", "1", &Stroke::exponent);
  strokes.add("relaxation", "s", &Stroke::relaxation_s);
  strokes.add("speed", "m/s", &Stroke::speed_m_s);
  strokes.add_optional("port", "index", &Stroke::port, "Where it strikes a voice whose body is -1");
  archive.array(group + "/force", {kAny}, "N", "A measured blow, or nothing", &percussion.force_n);
  archive.attribute(group, "kind", &percussion.kind);
  archive.attribute(group, "force_rate_hz", &percussion.force_rate_hz);
}

void transfer(Archive& archive, const std::string& group, Replay& replay) {
  archive.single(group + "/root_key", {1}, "MIDI number", "The key that plays the recording's pitch",
                 replay.root_key);
  archive.single(group + "/damper", {1}, "1/s", "The decay rate that letting go of a key adds",
                 replay.damper_per_s);
}

template <typename Settings>
void transfer_instrument(Archive& archive, const std::string& group, std::optional<Settings>& settings) {
  if (archive.has(group, settings.has_value()))
    transfer(archive, group, settings ? *settings : settings.emplace());
}

}  // namespace

void transfer_playback(Archive& archive, ModalDatabase& database) {
  archive.attribute("/", "kind", &database.kind);
  archive.attribute("/", "mass_kg", &database.mass_kg);
  transfer_places(archive, database);
  archive.attribute("/playback", "kernel_rate_hz", &database.kernel_rate_hz);
  archive.extent("/playback/elastic/kernel", 2, database.kernel_taps);
  transfer_modes(archive, "/playback/elastic", database, database.elastic);
  transfer_modes(archive, "/playback/rigid", database, database.rigid);
  if (archive.has("/playback/diffuse", database.diffuse.size() > 0))
    transfer_modes(archive, "/playback/diffuse", database, database.diffuse);
  if (archive.has("/playback/direct", !database.direct.empty()))
    archive.array("/playback/direct",
                  {database.ports.size(), database.listeners.size(), database.kernel_taps}, "Pa/N",
                  "[port, listener, tap]: adds the sum of direct * force(t - delay - tap / kernel_rate_hz)",
                  &database.direct);
  std::vector<Revolution>& bodies = database.bodies;
  for (std::size_t i = 0; archive.has("/playback/bodies/" + std::to_string(i), i < bodies.size()); ++i)
    transfer_revolution(archive, "/playback/bodies/" + std::to_string(i),
                        i < bodies.size() ? bodies[i] : bodies.emplace_back());
  transfer_instrument(archive, "/playback/piano", database.piano);
  transfer_instrument(archive, "/playback/lute", database.lute);
  transfer_instrument(archive, "/playback/percussion", database.percussion);
  transfer_instrument(archive, "/playback/replay", database.replay);
}

}  // namespace chladni
