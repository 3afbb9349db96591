#include "exporter/database/write_playback.hpp"

#include "runtime/loader/schema.hpp"

namespace chladni {
namespace {

template <typename Item, typename Value>
std::vector<Value> column(const std::vector<Item>& items, Value Item::*field) {
  std::vector<Value> values;
  values.reserve(items.size());
  for (const Item& item : items) values.push_back(item.*field);
  return values;
}

template <typename Place>
void write_places(Hdf5Writer& out, const std::string& group, const std::vector<Place>& places) {
  std::vector<double> positions;
  for (const Place& place : places)
    positions.insert(positions.end(), place.position_m.begin(), place.position_m.end());
  out.write({group + "/name", {places.size()}, "text", "The name in the model"},
            column(places, &Place::name).data());
  out.write({group + "/position", {places.size(), 3}, "m", "x, y, z"}, positions.data());
}

void write_mode_set(Hdf5Writer& out, const std::string& group, const ModeSet& set,
                    const ModalDatabase& playback) {
  const hsize_t count = set.size();
  out.write({group + "/frequency", {count}, "Hz", "Undamped natural frequency"}, set.frequency_hz.data());
  out.write({group + "/loss_factor", {count}, "1", "Material and radiation loss, 1/Q"},
            set.loss_factor.data());
  out.write({group + "/label", {count}, "text", "The kind of mode"}, set.label.data());
  out.write({group + "/port_shape",
             {count, playback.ports.size()},
             "kg^-1/2",
             "[mode, port]: mass-normalised displacement along z, or the outward normal"},
            set.port_shape.data());
  out.write({group + "/kernel",
             {count, playback.listeners.size(), playback.kernel_taps},
             "kg^1/2 m^-2",
             "[mode, listener, tap]: pressure(t) = sum of kernel * modal acceleration(t - delay - tap / "
             "kernel_rate_hz)"},
            set.kernel.data());
}

template <typename Columns, typename Item>
void write_columns(Hdf5Writer& out, const std::string& group, const Columns& columns,
                   const std::vector<Item>& items, const std::string& item) {
  for (const auto& [name, units, field] : columns)
    out.write({group + "/" + name, {items.size()}, units, "One value for each " + item},
              column(items, field).data());
}

void write_piano(Hdf5Writer& out, const Piano& piano) {
  write_columns(out, "/playback/piano", kPianoCounts, piano.keys, "key");
  write_columns(out, "/playback/piano", kPianoQuantities, piano.keys, "key");
  out.set("/playback/piano", "scale", piano.scale);
}

void write_lute(Hdf5Writer& out, const Lute& lute) {
  const std::string group = "/playback/lute";
  write_columns(out, group, kLuteCounts, std::vector{lute}, "instrument");
  write_columns(out, group, kLuteQuantities, std::vector{lute}, "instrument");
  write_columns(out, group + "/strings", kStringPorts, lute.strings, "string");
  write_columns(out, group + "/strings", kStringCounts, lute.strings, "string");
  write_columns(out, group + "/strings", kStringQuantities, lute.strings, "string");
  write_columns(out, group + "/pickups", kPickupQuantities, lute.pickups, "pickup");
  out.set(group, "kind", lute.kind);
}

void write_body(Hdf5Writer& out, const std::string& group, const Revolution& body) {
  const hsize_t count = body.mode.size();
  const hsize_t pieces = body.meridian.pieces.size();
  std::vector<double> ends;
  for (const Meridian::Piece& piece : body.meridian.pieces)
    ends.insert(ends.end(), {piece.from_r, piece.from_z, piece.to_r, piece.to_z});
  out.write({group + "/position", {3}, "m", "x, y, z of the body's origin"}, body.position_m.data());
  out.write({group + "/meridian", {pieces, 2, 2}, "m", "[piece, end]: r and z, with the air on the right"},
            ends.data());
  out.write({group + "/mode", {count}, "index", "The body's modes among the elastic ones"}, body.mode.data());
  out.write({group + "/harmonic", {count}, "1", "m in cos(m angle - phase)"}, body.harmonic.data());
  out.write({group + "/circles", {count}, "1", "Nodal circles, or -1"}, body.circles.data());
  out.write({group + "/phase", {count}, "rad", "The phase in cos(m angle - phase)"}, body.phase_rad.data());
  out.write({group + "/normal_shape",
             {count, pieces, Meridian::kSamples},
             "kg^-1/2",
             "[mode, piece]: outward displacement, evenly from end to end"},
            body.shape.data());
  out.write({group + "/far_field",
             {count, body.polar_angles, 2},
             "kg^1/2 m^-1",
             "[mode, polar angle]: real and imaginary directivity, evenly from +z to -z"},
            body.directivity.data());
  out.write({group + "/slope",
             {count, body.heads.size()},
             "kg^-1",
             "[mode, head]: the integral of the squared slope"},
            body.slope.data());
  write_columns(out, group + "/heads", kHeadColumns, body.heads, "head");
  out.set(group, "name", body.name);
  for (const Column<Revolution, double>& figure : kBodyFigures)
    out.set(group, figure.name, body.*figure.field);
  for (const Column<Snares, double>& figure : kSnareFigures)
    out.set(group, figure.name, body.snares.*figure.field);
}

void write_percussion(Hdf5Writer& out, const Percussion& percussion) {
  const std::string group = "/playback/percussion";
  write_columns(out, group + "/voices", kVoiceCounts, percussion.voices, "voice");
  write_columns(out, group + "/voices", kVoiceQuantities, percussion.voices, "voice");
  write_columns(out, group + "/strokes", kStrokeCounts, percussion.strokes, "stroke");
  write_columns(out, group + "/strokes", kStrokeQuantities, percussion.strokes, "stroke");
  out.write({group + "/force", {percussion.force_n.size()}, "N", "A measured blow, or nothing"},
            percussion.force_n.data());
  out.set(group, "kind", percussion.kind);
  out.set(group, "force_rate_hz", percussion.force_rate_hz);
}

void write_measured(Hdf5Writer& out, const ModalDatabase& playback) {
  if (!playback.direct.empty())
    out.write({"/playback/direct",
               {playback.ports.size(), playback.listeners.size(), playback.kernel_taps},
               "Pa/N",
               "[port, listener, tap]: adds the sum of direct * force(t - delay - tap / kernel_rate_hz)"},
              playback.direct.data());
  if (playback.diffuse.size() > 0) write_mode_set(out, "/playback/diffuse", playback.diffuse, playback);
  if (!playback.replay) return;
  out.write({"/playback/replay/root_key", {1}, "MIDI number", "The key that plays the recording's pitch"},
            &playback.replay->root_key);
  out.write({"/playback/replay/damper", {1}, "1/s", "The decay rate that letting go of a key adds"},
            &playback.replay->damper_per_s);
}

}  // namespace

void write_playback(Hdf5Writer& out, const ModalDatabase& playback, const std::string& model_text) {
  out.set("/", "format", kFormatName);
  out.set("/", "format_version", kFormatVersion);
  out.set("/", "generator", "chladni " CHLADNI_VERSION);
  out.set("/", "kind", playback.kind);
  out.set("/", "mass_kg", playback.mass_kg);
  out.set("/", "rigid_modes", static_cast<int>(playback.rigid.size()));
  out.write({"/model/text", {}, "text", "The model file"}, &model_text);
  write_places(out, "/playback/ports", playback.ports);
  out.write({"/playback/ports/key",
             {playback.ports.size()},
             "MIDI number",
             "The key whose strings end here, or -1"},
            column(playback.ports, &Port::key).data());
  write_places(out, "/playback/listeners", playback.listeners);
  out.write(
      {"/playback/listeners/delay", {playback.listeners.size()}, "s", "The time of the kernels' first tap"},
      column(playback.listeners, &Listener::delay_s).data());
  out.set("/playback", "kernel_rate_hz", playback.kernel_rate_hz);
  write_mode_set(out, "/playback/elastic", playback.elastic, playback);
  write_mode_set(out, "/playback/rigid", playback.rigid, playback);
  write_measured(out, playback);
  if (playback.lute) write_lute(out, *playback.lute);
  if (playback.piano) write_piano(out, *playback.piano);
  for (std::size_t i = 0; i < playback.bodies.size(); ++i)
    write_body(out, "/playback/bodies/" + std::to_string(i), playback.bodies[i]);
  if (playback.percussion) write_percussion(out, *playback.percussion);
  for (const std::string name : {"frequency", "loss_factor", "label"})
    out.link("/playback/elastic/" + name, "/modes/" + name);
}

}  // namespace chladni
