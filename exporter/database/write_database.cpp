#include "exporter/database/write_database.hpp"

#include "exporter/atomic_file.hpp"
#include "exporter/database/write_playback.hpp"

namespace chladni {
namespace {

void write_mesh(Hdf5Writer& out, const Surface& surface, std::size_t unknowns) {
  const hsize_t across = surface.unit_nodes.size();
  std::vector<double> nodes;
  for (const Vec2 node : surface.nodes) nodes.insert(nodes.end(), {node.x, node.y});
  out.write({"/mesh/nodes", {surface.nodes.size(), 2}, "m", "x and y, or r and z"}, nodes.data());
  out.write({"/mesh/cells",
             {surface.cells(), across, across},
             "index",
             "[cell, row, column]: the nodes of each quadrilateral"},
            surface.cell_nodes.data());
  out.write({"/mesh/unit_nodes", {across}, "1", "Where a cell's rows and columns lie, from 0 to 1"},
            surface.unit_nodes.data());

  out.set("/mesh", "unknowns", static_cast<int>(unknowns));
}

// Each pointer is to the first elastic mode's value.
void write_accuracy(Hdf5Writer& out, hsize_t count, const double* vacuum_hz, const double* error_cents,
                    std::size_t counted, double counted_below_hz) {
  out.write({"/modes/vacuum_frequency", {count}, "Hz", "Natural frequency without the air"}, vacuum_hz);
  out.write({"/modes/error", {count}, "cent", "Estimated size of the discretisation error"}, error_cents);
  out.set("/modes", "counted", static_cast<int>(counted));
  out.set("/modes", "counted_below_hz", counted_below_hz);
}

void write_losses(Hdf5Writer& out, hsize_t count, const double* material, const double* radiation,
                  const double* efficiency, const double* added_mass) {
  out.write({"/modes/material_loss_factor", {count}, "1", "The loss factor without radiation"}, material);
  out.write({"/radiation/loss_factor", {count}, "1", "Loss factor from the radiated power"}, radiation);
  out.write({"/radiation/efficiency", {count}, "1", "Radiation efficiency at the mode's frequency"},
            efficiency);
  out.write({"/radiation/added_mass", {count}, "1", "The air's mass over the modal mass"}, added_mass);
}

void write_removal(Hdf5Writer& out, const Patches& patches, hsize_t count, const float* cents) {
  std::vector<double> centres;
  for (const Vec2 centre : patches.centres) centres.insert(centres.end(), {centre.x, centre.y});
  out.write({"/removal/centre", {patches.size(), 2}, "m", "x and y, or r and z, of each patch"},
            centres.data());
  out.write({"/removal/area", {patches.size()}, "m^2", "Of each patch"}, patches.areas_m2.data());
  out.write({"/removal/cents",
             {count, patches.size()},
             "cent/mm",
             "[mode, patch]: the change of pitch in vacuum as the patch is thinned"},
            cents);
}

void write_modes(Hdf5Writer& out, const Solution& solution) {
  const Modes& modes = solution.modes;
  const hsize_t count = modes.size() - modes.rigid;
  const hsize_t nodes = modes.surface.nodes.size();
  const hsize_t materials = solution.materials.size();

  const std::string shape =
      "[mode, node]: displacement of the upper surface along z, mass-normalised in vacuum";
  out.write({"/modes/shape", {count, nodes}, "kg^-1/2", shape}, modes.shapes.data() + modes.rigid * nodes);
  out.write({"/modes/rigid_shape", {modes.rigid, nodes}, "kg^-1/2", shape}, modes.shapes.data());
  write_accuracy(out, count, &modes.frequency_hz[modes.rigid], &modes.error_cents[modes.rigid], modes.counted,
                 modes.counted_below_hz);
  out.write({"/modes/normal_share", {count}, "1", "Share of the kinetic energy in motion along z"},
            &modes.normal_share[modes.rigid]);
  out.write(
      {"/modes/material_share", {count, materials}, "1", "[mode, material]: share of the strain energy"},
      &modes.material_share[modes.rigid * materials]);
  write_losses(out, count, &solution.material_loss_factor[modes.rigid],
               &solution.air.loss_factor[modes.rigid], &solution.air.efficiency[modes.rigid],
               &solution.air.added_mass[modes.rigid]);
  if (modes.patches.size() > 0)
    write_removal(out, modes.patches, count, &modes.removal_cents[modes.rigid * modes.patches.size()]);
  out.set("/modes", "fingerprint", modes.fingerprint);
}

void write_radiation(Hdf5Writer& out, const AirLoad& air, std::size_t rigid) {
  const hsize_t count = air.frequency_hz.size() - rigid;
  const hsize_t polars = air.polar_deg.size();
  const hsize_t azimuths = air.azimuth_deg.size();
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
  write_playback(out, solution.playback, solution.model_text);
  out.write(
      {"/model/materials", {solution.materials.size()}, "text", "The materials in use, the panel's first"},
      solution.materials.data());
  write_mesh(out, solution.modes.surface, solution.modes.unknowns);
  out.write({"/mesh/layers",
             {solution.modes.surface.cells()},
             "1",
             "0 bare panel, 1 with a rib, 2 with a bridge, 3 with both"},
            solution.modes.cell_layers.data());
  write_modes(out, solution);
  write_radiation(out, solution.air, solution.modes.rigid);
  out.close();
  output.commit();
}

void write_database(const RoundSolution& solution, const std::filesystem::path& file) {
  AtomicFile output(file);
  Hdf5Writer out(output.draft(), file.string());
  const hsize_t count = solution.playback.elastic.size();
  write_playback(out, solution.playback, solution.model_text);
  write_losses(out, count, solution.material_loss_factor.data(), solution.radiation_loss_factor.data(),
               solution.efficiency.data(), solution.added_mass.data());
  out.set("/radiation", "resolved_below_hz", solution.resolved_below_hz);
  out.set("/radiation", "approximate", solution.approximate ? 1 : 0);
  if (!solution.displacement.empty()) {
    write_mesh(out, solution.section, solution.unknowns);
    write_removal(out, solution.patches, count, solution.removal_cents.data());
    write_accuracy(out, count, solution.vacuum_frequency_hz.data(), solution.error_cents.data(),
                   solution.counted, solution.counted_below_hz);
    out.write({"/modes/displacement",
               {count, solution.section.nodes.size(), 3},
               "kg^-1/2",
               "[mode, node]: r, theta and z, mass-normalised in vacuum"},
              solution.displacement.data());
  }
  out.close();
  output.commit();
}

void write_database(const Contents& measured, const std::filesystem::path& file) {
  AtomicFile output(file);
  Hdf5Writer out(output.draft(), file.string());
  write_playback(out, measured.playback, measured.model_text);
  const TestedModes& tested = measured.tested;
  const hsize_t nodes = tested.nodes.size();
  if (nodes > 0) {
    out.write({"/tested/node", {nodes}, "1", "The numbers of a modal test's nodes"}, tested.nodes.data());
    out.write({"/tested/displacement", {measured.modes(), nodes, 3}, "kg^-1/2", "[mode, node]: x, y and z"},
              tested.displacement.data());
  }
  if (!tested.positions_m.empty())
    out.write({"/tested/position", {nodes, 3}, "m", "x, y, z"}, tested.positions_m.data());
  out.close();
  output.commit();
}

}  // namespace chladni
