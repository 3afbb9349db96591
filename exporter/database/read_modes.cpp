#include "exporter/database/read_modes.hpp"

#include <algorithm>

#include "chladni/error.hpp"
#include "chladni/load.hpp"
#include "runtime/loader/hdf5_reader.hpp"

namespace chladni {
namespace {

std::size_t count_attribute(const Hdf5Reader& in, const std::string& path, const char* name) {
  const double value = in.number_attribute(path, name);
  if (!(value >= 0 && value < 1e12)) in.fail("is damaged: " + path + " has an impossible " + name);
  return static_cast<std::size_t>(value);
}

template <typename Value>
std::vector<Value> finite_numbers(const Hdf5Reader& in, const std::string& path,
                                  const Hdf5Reader::Shape& shape) {
  std::vector<Value> values = in.numbers<Value>(path, shape);
  if (!std::ranges::all_of(values, [](Value value) { return std::isfinite(value); })) {
    in.fail("is damaged: " + path + " holds a value that is not finite");
  }
  return values;
}

SolveRecord read_record(const Hdf5Reader& in) {
  const Hdf5Reader::Shape modes = in.shape("/playback/elastic/frequency", {kAny});
  SolveRecord record;
  record.radiation_efficiency = finite_numbers<double>(in, "/radiation/efficiency", modes);
  record.approximate_radiation =
      in.has_attribute("/radiation", "approximate") && in.number_attribute("/radiation", "approximate") != 0;
  if (!in.has("/mesh")) return record;
  const Hdf5Reader::Shape cells = in.shape("/mesh/cells", {kAny, kAny, kAny});
  record.cells = cells[0];
  record.degree = static_cast<int>(cells[1]) - 1;
  record.unknowns = count_attribute(in, "/mesh", "unknowns");
  record.counted = count_attribute(in, "/modes", "counted");
  record.counted_below_hz = in.number_attribute("/modes", "counted_below_hz");
  record.error_cents = finite_numbers<double>(in, "/modes/error", modes);
  return record;
}

Polyline read_points(const Hdf5Reader& in, const std::string& path) {
  const std::vector<double> pairs = finite_numbers<double>(in, path, {kAny, 2});
  Polyline points;
  for (std::size_t i = 0; i < pairs.size(); i += 2) points.push_back({pairs[i], pairs[i + 1]});
  return points;
}

// Files of format 1 lack it.
std::vector<float> read_removal(const Hdf5Reader& in, std::size_t count, Patches& patches) {
  if (!in.has("/removal")) return {};
  patches.centres = read_points(in, "/removal/centre");
  patches.areas_m2 = finite_numbers<double>(in, "/removal/area", {patches.size()});
  return finite_numbers<float>(in, "/removal/cents", {count, patches.size()});
}

Surface read_surface(const Hdf5Reader& in) {
  Surface surface;
  surface.unit_nodes = finite_numbers<double>(in, "/mesh/unit_nodes", {kAny});
  surface.degree = static_cast<int>(surface.unit_nodes.size()) - 1;
  surface.nodes = read_points(in, "/mesh/nodes");
  surface.cell_nodes =
      in.numbers<int>("/mesh/cells", {kAny, surface.unit_nodes.size(), surface.unit_nodes.size()});
  const bool sound = surface.degree > 0 && !surface.cell_nodes.empty() &&
                     std::ranges::min(surface.cell_nodes) >= 0 &&
                     std::ranges::max(surface.cell_nodes) < std::ssize(surface.nodes);
  if (!sound) in.fail("is damaged: its mesh is impossible");
  return surface;
}

TestedModes read_tested(const Hdf5Reader& in, std::size_t count) {
  TestedModes tested;
  tested.nodes = in.numbers<int>("/tested/node", {kAny});
  tested.displacement = finite_numbers<float>(in, "/tested/displacement", {count, tested.nodes.size(), 3});
  if (in.has("/tested/position"))
    tested.positions_m = finite_numbers<double>(in, "/tested/position", {tested.nodes.size(), 3});
  return tested;
}

Modes read_modes(const Hdf5Reader& in, std::size_t materials) {
  const SolveRecord record = read_record(in);
  const std::size_t count = record.error_cents.size();
  if (count == 0) in.fail("has no modes");
  Modes modes;
  modes.fingerprint = in.text_attribute("/modes", "fingerprint");
  modes.surface = read_surface(in);
  modes.cell_layers = in.numbers<int>("/mesh/layers", {record.cells});
  modes.unknowns = record.unknowns;
  modes.mass_kg = in.number_attribute("/", "mass_kg");
  modes.rigid = count_attribute(in, "/", "rigid_modes");
  modes.counted = record.counted;
  modes.counted_below_hz = record.counted_below_hz;
  modes.shapes = finite_numbers<float>(in, "/modes/shape", {count, modes.surface.nodes.size()});
  const std::vector<float> rigid =
      finite_numbers<float>(in, "/modes/rigid_shape", {modes.rigid, modes.surface.nodes.size()});
  modes.shapes.insert(modes.shapes.begin(), rigid.begin(), rigid.end());
  modes.removal_cents = read_removal(in, count, modes.patches);
  modes.removal_cents.insert(modes.removal_cents.begin(), modes.rigid * modes.patches.size(), 0);
  const auto after_rigid = [&](std::vector<double> rows) {
    rows.insert(rows.begin(), modes.rigid * (rows.size() / count), 0.0);
    return rows;
  };
  modes.frequency_hz = after_rigid(finite_numbers<double>(in, "/modes/vacuum_frequency", {count}));
  modes.error_cents = after_rigid(record.error_cents);
  modes.normal_share = after_rigid(finite_numbers<double>(in, "/modes/normal_share", {count}));
  modes.material_share = after_rigid(finite_numbers<double>(in, "/modes/material_share", {count, materials}));
  return modes;
}

}  // namespace

SolveRecord solve_record(const Solution& solution) {
  const Modes& modes = solution.modes;
  const auto elastic = [&modes](const std::vector<double>& all) {
    return std::vector<double>(all.data() + modes.rigid, all.data() + all.size());
  };
  return {modes.surface.cells(),
          modes.surface.degree,
          modes.unknowns,
          modes.counted,
          modes.counted_below_hz,
          elastic(modes.error_cents),
          elastic(solution.air.efficiency)};
}

SolveRecord solve_record(const RoundSolution& solution) {
  return {solution.error_cents.empty() ? 0 : solution.section.cells(),
          solution.section.degree,
          solution.unknowns,
          solution.counted,
          solution.counted_below_hz,
          solution.error_cents,
          solution.efficiency,
          solution.approximate};
}

std::optional<SolveRecord> read_solve_record(const std::filesystem::path& file) {
  const Hdf5Reader in(file);
  if (!in.has("/modes") || !in.has("/radiation")) return std::nullopt;
  return read_record(in);
}

Contents read_contents(const std::filesystem::path& file) {
  Contents contents;
  contents.file = file.string();
  contents.playback = load_database(file);
  contents.record = read_solve_record(file);
  const Hdf5Reader in(file);
  const std::size_t count = contents.playback.elastic.size();
  if (count == 0) in.fail("holds no modes");
  if (in.has("/model")) contents.model_text = in.text("/model/text");
  if (in.has("/mesh")) contents.surface = read_surface(in);
  if (in.has("/tested")) contents.tested = read_tested(in, count);
  contents.removal_cents = read_removal(in, count, contents.patches);
  if (!contents.playback.bodies.empty() || !contents.record || !in.has("/mesh")) return contents;
  contents.cell_layers = in.numbers<int>("/mesh/layers", {contents.surface.cells()});
  contents.shapes = finite_numbers<float>(in, "/modes/shape", {count, contents.surface.nodes.size()});
  const Hdf5Reader::Shape angles = in.shape("/radiation/directivity", {count, kAny, kAny});
  if (angles[1] < 2 || angles[2] < 2) in.fail("is damaged: its directivity has no angles");
  contents.polar_angles = angles[1];
  contents.azimuths = angles[2];
  contents.directivity = in.numbers<std::complex<float>>("/radiation/directivity", angles);
  for (const std::complex<float> value : contents.directivity) {
    if (!std::isfinite(std::abs(value))) in.fail("is damaged: its directivity is not finite");
  }
  return contents;
}

std::optional<Modes> read_matching_modes(const std::filesystem::path& file, const std::string& fingerprint,
                                         std::size_t materials) {
  try {
    const Hdf5Reader in(file);
    if (in.text_attribute("/modes", "fingerprint") == fingerprint) return read_modes(in, materials);
  } catch (const InputError&) {
    // Whatever the file is, the modes can be computed instead.
  }
  return std::nullopt;
}

}  // namespace chladni
