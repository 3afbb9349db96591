// A plate, alone or joined to a box, from its model to a body.
#include "solver/solve_model.hpp"

#include "body/plate/plate_shapes.hpp"
#include "meshing/outline.hpp"
#include "model/plate_model.hpp"
#include "solver/joined/shown_walls.hpp"
#include "solver/joined/solve_assembly.hpp"
#include "solver/plate/plate_faces.hpp"
#include "solver/plate/plate_ports.hpp"
#include "solver/plate/solve_modes.hpp"
#include "solver/playback_modes.hpp"

namespace chladni {
namespace {

// The solver lists the rigid modes first, and a body only the elastic ones.
template <typename Value>
std::vector<Value> elastic_rows(const Modes& modes, std::vector<Value> rows) {
  return without_rigid(std::move(rows), modes.size(), modes.rigid);
}

// Empty if the file has lost any of what the modes need.
std::optional<Modes> stored_modes(ModalBody body, std::size_t materials) {
  PlateShapes* shapes = dynamic_cast<PlateShapes*>(body.shapes.get());
  if (shapes == nullptr || shapes->normal_share.empty() || shapes->in_plane.empty() ||
      shapes->material_share.size() != materials * body.modes() ||
      shapes->rigid.empty() != (body.playback.rigid.size() == 0) || body.record->vacuum_frequency_hz.empty())
    return std::nullopt;
  const SolveRecord& record = body.record.value();
  Modes modes;
  modes.rigid = body.playback.rigid.size();
  const auto after_rigid = [&]<typename Value>(std::vector<Value> rows) {
    rows.insert(rows.begin(), rows.size() / body.modes() * modes.rigid, 0);
    return rows;
  };
  modes.fingerprint = record.fingerprint;
  modes.surface = shapes->plan;
  modes.cell_layers = shapes->cell_layers;
  modes.unknowns = record.unknowns;
  modes.mass_kg = body.playback.mass_kg;
  modes.counted = record.counted;
  modes.counted_below_hz = record.counted_below_hz;
  modes.frequency_hz = after_rigid(record.vacuum_frequency_hz);
  modes.error_cents = after_rigid(record.error_cents);
  modes.normal_share = after_rigid(shapes->normal_share);
  modes.material_share = after_rigid(shapes->material_share);
  modes.shapes = after_rigid(std::move(shapes->elastic));
  std::ranges::copy(shapes->rigid, modes.shapes.begin());
  modes.stored_in_plane = {after_rigid(std::move(shapes->in_plane.steps)),
                           after_rigid(shapes->in_plane.step)};
  modes.patches = shapes->removal.patches;
  modes.removal_cents = after_rigid(shapes->removal.cents);
  return modes;
}

AssembledModes solve_alone(const Model& model, const Workers& workers, const FindEarlier& earlier) {
  const PlateModel& drawn = model.drawn<PlateModel>();
  // A database keeps the motion in the plane too coarsely for ports, and not for the rigid modes.
  std::optional<ModalBody> before =
      earlier && !model.modes.with_in_plane ? earlier(fingerprint(drawn.plate, model.modes)) : std::nullopt;
  const std::string file = before ? before->file : "";
  std::optional<Modes> stored =
      before ? stored_modes(std::move(*before), drawn.plate.materials().size()) : std::nullopt;
  // All must agree, and machines need not see the same files.
  std::vector<int> lacking{stored ? 0 : 1};
  workers.gather(lacking);
  if (lacking.front() == 0) workers.report("reusing the modes in " + file + ", whose body is the same");
  AssembledModes solved;
  solved.modes = lacking.front() == 0 ? std::move(*stored) : solve_modes(drawn.plate, model.modes, workers);
  solved.loss_factor = material_losses(drawn.plate, solved.modes);
  if (drawn.saddle) solved.strings = saddle_shapes(solved.modes, *drawn.saddle);
  return solved;
}

AirLoad load_with_air(const Plate& plate, const Modes& modes, const Air& air, const Workers& workers) {
  if (!air.baffle) return load_by_air(sheet_surface(plate, modes), air, workers);
  return air_load(modes, air, shortest_wavelength_m(plate, std::ranges::max(modes.frequency_hz)), workers);
}

Radiation radiate_plate(const Plate& plate, AssembledModes& solved, const std::vector<AirPoint>& listeners,
                        const Air& air, const Workers& workers) {
  Modes& modes = solved.modes;
  if (!air.baffle)
    return radiate(solved.outside ? *solved.outside : sheet_surface(plate, modes), listeners, air, workers);
  const bool has_sources = !solved.sources.empty();
  if (has_sources) std::swap(modes.shapes, solved.sources);
  Radiation radiation{load_with_air(plate, modes, air, workers),
                      rayleigh_kernels(modes, plate.loops.front().points, listeners, air, workers),
                      reflector_caveats(air)};
  if (has_sources) std::swap(modes.shapes, solved.sources);
  return radiation;
}

std::vector<std::string> labels_of(const Modes& modes) {
  std::vector<std::string> labels;
  for (std::size_t mode = 0; mode < modes.size(); ++mode) labels.emplace_back(modes.label(mode));
  return labels;
}

SolveRecord make_record(const Modes& modes) {
  SolveRecord record;
  record.cells = modes.surface.cells();
  record.degree = static_cast<std::size_t>(modes.surface.degree);
  record.unknowns = modes.unknowns;
  record.counted = modes.counted;
  record.counted_below_hz = modes.counted_below_hz;
  record.fingerprint = modes.fingerprint;
  record.caveats = modes.caveats;
  return record;
}

// The large arrays are moved, not copied.
std::unique_ptr<Shapes> take_shapes(const Plate& plate, AssembledModes& solved, AirLoad& load) {
  Modes& modes = solved.modes;
  std::unique_ptr<PlateShapes> shapes = std::make_unique<PlateShapes>();
  if (solved.outside) shapes->box = shown_walls(*solved.outside);
  shapes->plan = modes.surface;
  shapes->cell_layers = modes.cell_layers;
  for (std::size_t node = 0; node < shapes->plan.nodes.size() && !plate.arching.is_flat(); ++node)
    shapes->arching_m.push_back(static_cast<float>(plate.arching.at(shapes->plan.nodes[node])));
  shapes->rigid.assign(modes.shapes.data(), modes.shapes.data() + modes.rigid * modes.surface.nodes.size());
  shapes->elastic = elastic_rows(modes, std::move(modes.shapes));
  shapes->in_plane = {elastic_rows(modes, std::move(modes.stored_in_plane.steps)),
                      elastic_rows(modes, modes.stored_in_plane.step)};
  shapes->normal_share = elastic_rows(modes, modes.normal_share);
  for (const Material* material : plate.materials()) shapes->materials.push_back(material->name);
  shapes->material_share = elastic_rows(modes, modes.material_share);
  shapes->removal = {modes.patches, elastic_rows(modes, std::move(modes.removal_cents))};
  shapes->directivity = {load.polar_deg, load.azimuth_deg, elastic_rows(modes, std::move(load.directivity))};
  return shapes;
}

// Whether one mesh serves both, so that the shapes of the first tell how the second differs.
bool same_plan(const Model& first, const Model& second) {
  const Plate& a = first.drawn<PlateModel>().plate;
  const Plate& b = second.drawn<PlateModel>().plate;
  return !first.drawn<PlateModel>().assembly && first.air.density == second.air.density &&
         first.air.sound_speed == second.air.sound_speed && a.loops == b.loops &&
         std::ranges::equal(a.bars, b.bars, [](const Bar& p, const Bar& q) {
           return p.path == q.path && p.width_m == q.width_m;
         });
}

}  // namespace

ModalBody solve_plate(const Model& model, const Workers& workers, const FindEarlier& earlier) {
  const PlateModel& drawn = model.drawn<PlateModel>();
  AssembledModes solved = drawn.assembly ? solve_assembly(drawn.plate, *drawn.assembly, model.air,
                                                          model.modes, workers, drawn.saddle)
                                         : solve_alone(model, workers, earlier);
  Modes& modes = solved.modes;
  ModalBody body{.warnings = blunt_corner_warnings(drawn.plate, model.file)};
  body.playback.mass_kg = modes.mass_kg;
  const MatrixXd at_ports = add_ports(drawn, model.points, modes, solved.strings, body.playback.ports);

  // The parts of a box have met the air's mass before they were joined.
  Air air = model.air;
  air.loading = air.loading && !drawn.assembly;
  Radiation radiation = radiate_plate(drawn.plate, solved, model.listeners, air, workers);
  body.record = make_record(modes);
  body.record->approximate_radiation = air.rayleigh && !air.baffle;
  const MatrixXd by_mode = at_ports.transpose();
  add_modes_in_air({modes.rigid,
                    modes.frequency_hz,
                    modes.error_cents,
                    solved.loss_factor,
                    labels_of(modes),
                    {by_mode.data(), by_mode.data() + by_mode.size()}},
                   model.listeners, air, radiation, body);
  body.shapes = take_shapes(drawn.plate, solved, radiation.load);
  return body;
}

LowestModes solve_plate_lowest(const Model& model, std::span<const Model> variants, const Workers& workers) {
  const PlateModel& drawn = model.drawn<PlateModel>();
  std::vector<Plate> plates;
  std::vector<std::size_t> places;  // Among the variants.
  for (std::size_t i = 0; i < variants.size(); ++i) {
    if (!same_plan(model, variants[i])) continue;
    plates.push_back(variants[i].drawn<PlateModel>().plate);
    places.push_back(i);
  }
  const Modes modes =
      drawn.assembly ? solve_assembly(drawn.plate, *drawn.assembly, model.air, model.modes, workers).modes
                     : solve_modes(drawn.plate, model.modes, workers, plates);
  const std::vector<double> frequencies =
      model.air.loading && !drawn.assembly
          ? load_with_air(drawn.plate, modes, model.air, workers).frequency_hz
          : modes.frequency_hz;
  return lowest_in_order(modes.rigid, frequencies, labels_of(modes), modes.variant_shift, places,
                         variants.size());
}

}  // namespace chladni
