#include "exporter/write_database.hpp"

#include "exporter/atomic_file.hpp"
#include "exporter/hdf5_writer.hpp"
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
             "[mode, port]: mass-normalised displacement along z"},
            set.port_shape.data());
  out.write({group + "/kernel",
             {count, playback.listeners.size(), playback.kernel_taps},
             "kg^1/2 m^-2",
             "[mode, listener, tap]: pressure(t) = sum of kernel * modal acceleration(t - delay - tap / "
             "kernel_rate_hz)"},
            set.kernel.data());
}

void write_piano(Hdf5Writer& out, const Piano& piano) {
  const auto write_columns = [&](const auto& columns) {
    for (const auto& [name, units, field] : columns) {
      out.write(
          {std::string("/playback/piano/") + name, {piano.keys.size()}, units, "One value for each key"},
          column(piano.keys, field).data());
    }
  };
  write_columns(kPianoCounts);
  write_columns(kPianoQuantities);
  out.set("/playback/piano", "scale", piano.scale);
}

void write_playback(Hdf5Writer& out, const ModalDatabase& playback) {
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
  if (playback.piano) write_piano(out, *playback.piano);
}

void write_mesh(Hdf5Writer& out, const Modes& modes) {
  const Surface& surface = modes.surface;
  const hsize_t across = surface.unit_nodes.size();
  std::vector<double> nodes;
  for (const Vec2 node : surface.nodes) nodes.insert(nodes.end(), {node.x, node.y});
  out.write({"/mesh/nodes", {surface.nodes.size(), 2}, "m", "x, y"}, nodes.data());
  out.write({"/mesh/cells",
             {surface.cells(), across, across},
             "index",
             "[cell, row, column]: the nodes of each quadrilateral"},
            surface.cell_nodes.data());
  out.write({"/mesh/unit_nodes", {across}, "1", "Where a cell's rows and columns lie, from 0 to 1"},
            surface.unit_nodes.data());
  out.write(
      {"/mesh/layers", {surface.cells()}, "1", "0 bare panel, 1 with a rib, 2 with a bridge, 3 with both"},
      modes.cell_layers.data());
  out.set("/mesh", "unknowns", static_cast<int>(modes.unknowns));
}

void write_modes(Hdf5Writer& out, const Solution& solution) {
  const Modes& modes = solution.modes;
  const hsize_t count = modes.size() - modes.rigid;
  const hsize_t nodes = modes.surface.nodes.size();
  const hsize_t materials = solution.materials.size();
  for (const std::string name : {"frequency", "loss_factor", "label"})
    out.link("/playback/elastic/" + name, "/modes/" + name);
  const std::string shape =
      "[mode, node]: displacement of the upper surface along z, mass-normalised in vacuum";
  out.write({"/modes/shape", {count, nodes}, "kg^-1/2", shape}, modes.shapes.data() + modes.rigid * nodes);
  out.write({"/modes/rigid_shape", {modes.rigid, nodes}, "kg^-1/2", shape}, modes.shapes.data());
  out.write({"/modes/vacuum_frequency", {count}, "Hz", "Natural frequency without the air"},
            &modes.frequency_hz[modes.rigid]);
  out.write({"/modes/error", {count}, "cent", "Estimated size of the discretisation error"},
            &modes.error_cents[modes.rigid]);
  out.write({"/modes/normal_share", {count}, "1", "Share of the kinetic energy in motion along z"},
            &modes.normal_share[modes.rigid]);
  out.write(
      {"/modes/material_share", {count, materials}, "1", "[mode, material]: share of the strain energy"},
      &modes.material_share[modes.rigid * materials]);
  out.write({"/modes/material_loss_factor", {count}, "1", "The loss factor without radiation"},
            &solution.material_loss_factor[modes.rigid]);
  out.set("/modes", "counted", static_cast<int>(modes.counted));
  out.set("/modes", "counted_below_hz", modes.counted_below_hz);
  out.set("/modes", "fingerprint", modes.fingerprint);
}

void write_radiation(Hdf5Writer& out, const AirLoad& air, std::size_t rigid) {
  const hsize_t count = air.frequency_hz.size() - rigid;
  const hsize_t polars = air.polar_deg.size();
  const hsize_t azimuths = air.azimuth_deg.size();
  out.write({"/radiation/efficiency", {count}, "1", "Radiation efficiency at the mode's frequency"},
            &air.efficiency[rigid]);
  out.write({"/radiation/loss_factor", {count}, "1", "Loss factor from the radiated power"},
            &air.loss_factor[rigid]);
  out.write({"/radiation/added_mass", {count}, "1", "The air's mass over the modal mass"},
            &air.added_mass[rigid]);
  out.write({"/radiation/polar_angle", {polars}, "degree", "From +z"}, air.polar_deg.data());
  out.write({"/radiation/azimuth", {azimuths}, "degree", "From +x towards +y"}, air.azimuth_deg.data());
  out.write(
      {"/radiation/directivity",
       {count, polars, azimuths},
       "kg^1/2 m^-1",
       "[mode, polar angle, azimuth]: far pressure = directivity * modal acceleration * exp(-j k r) / r"},
      &air.directivity[rigid * polars * azimuths]);
  out.set("/radiation", "resolved_below_hz", air.resolved_below_hz);
}

}  // namespace

void write_database(const Solution& solution, const std::filesystem::path& file) {
  AtomicFile output(file);
  Hdf5Writer out(output.draft(), file.string());
  out.set("/", "format", kFormatName);
  out.set("/", "format_version", kFormatVersion);
  out.set("/", "generator", "chladni " CHLADNI_VERSION);
  out.set("/", "kind", solution.playback.kind);
  out.set("/", "mass_kg", solution.playback.mass_kg);
  out.set("/", "rigid_modes", static_cast<int>(solution.modes.rigid));
  out.write({"/model/text", {}, "text", "The model file"}, &solution.model_text);
  out.write(
      {"/model/materials", {solution.materials.size()}, "text", "The materials in use, the panel's first"},
      solution.materials.data());
  write_playback(out, solution.playback);
  write_mesh(out, solution.modes);
  write_modes(out, solution);
  write_radiation(out, solution.air, solution.modes.rigid);
  out.close();
  output.commit();
}

}  // namespace chladni
