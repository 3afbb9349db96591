#include "exporter/database/database_file.hpp"

#include <algorithm>
#include <fstream>

#include "body/nodal/nodal_shapes.hpp"
#include "body/plate/plate_shapes.hpp"
#include "body/round/round_shapes.hpp"
#include "chladni/error.hpp"
#include "chladni/load.hpp"
#include "exporter/atomic_file.hpp"
#include "exporter/database/hdf5_writer.hpp"
#include "runtime/loader/hdf5_reader.hpp"
#include "runtime/loader/schema.hpp"

namespace chladni {
namespace {

// The way in which a file keeps its shapes; null if it has none.
std::unique_ptr<Shapes> stored_shapes(const Archive& archive, const ModalBody& body) {
  if (!body.playback.bodies.empty()) return std::make_unique<RoundShapes>();
  if (archive.has("/tested", false) || archive.has("/surface", false)) return std::make_unique<NodalShapes>();
  if (archive.has("/mesh", false) && body.record) return std::make_unique<PlateShapes>();
  return nullptr;
}

void transfer_record(Archive& archive, std::size_t count, SolveRecord& record) {
  archive.optional_array("/modes/material_loss_factor", {count}, "1", "The loss factor without radiation",
                         &record.material_loss_factor);
  archive.optional_array("/radiation/loss_factor", {count}, "1", "Loss factor from the radiated power",
                         &record.radiation_loss_factor);
  archive.array("/radiation/efficiency", {count}, "1", "Radiation efficiency at the mode's frequency",
                &record.radiation_efficiency);
  archive.optional_array("/radiation/added_mass", {count}, "1", "The air's mass over the modal mass",
                         &record.added_mass);
  archive.attribute("/radiation", "resolved_below_hz", &record.resolved_below_hz, true);
  archive.attribute("/radiation", "approximate", &record.approximate_radiation, true);
  archive.attribute("/radiation", "air", &record.air, true);
  archive.attribute("/modes", "fingerprint", &record.fingerprint, true);
  archive.optional_array("/modes/caveats", {kAny}, "text", "What was assumed, or is not known",
                         &record.caveats);
  if (!archive.has("/mesh", !record.error_cents.empty())) return;
  archive.optional_array("/modes/vacuum_frequency", {count}, "Hz", "Natural frequency without the air",
                         &record.vacuum_frequency_hz);
  archive.array("/modes/error", {count}, "cent", "Estimated size of the discretisation error",
                &record.error_cents);
  archive.attribute("/modes", "counted", &record.counted);
  archive.attribute("/modes", "counted_below_hz", &record.counted_below_hz);
  archive.attribute("/mesh", "unknowns", &record.unknowns);
  // A solid from CAD keeps no cells to count.
  archive.attribute("/mesh", "cell_count", &record.cells, true);
  archive.attribute("/mesh", "degree", &record.degree, true);
  if (!archive.has("/mesh/cells", false)) return;
  archive.extent("/mesh/cells", 0, record.cells);
  archive.extent("/mesh/cells", 1, record.degree);
  --record.degree;
}

void transfer_undetermined(Archive& archive, Undetermined& undetermined) {
  std::vector<std::string> names = undetermined.names();
  if (!archive.has("/modes", true)) return;
  archive.optional_array("/modes/undetermined", {kAny}, "text",
                         "What the measurement leaves open, so that its numbers here are arbitrary", &names);
  if (archive.reads()) undetermined = Undetermined::from_names(names);
}

// All that lies outside /playback.
void transfer_body(Archive& archive, ModalBody& body, Detail detail) {
  if (archive.has("/model/text", true))
    archive.single("/model/text", {}, "text", "The model file", body.model_text);
  if (archive.has("/modes", true) && archive.has("/radiation", body.record.has_value()))
    transfer_record(archive, body.modes(), body.record ? *body.record : body.record.emplace());
  transfer_undetermined(archive, body.undetermined);
  if (archive.reads() && detail == Detail::kWhole) body.shapes = stored_shapes(archive, body);
  if (body.shapes) body.shapes->transfer(archive, body.playback);
}

// In place, so that it serves whichever groups the file has, and keeps a user's own attributes.
void amend_body(Hdf5Writer& writer, const Order& order) {
  for (const char* path : kDatasetsByMode) writer.reorder(path, order);
  // A solve must not take these modes for its own.
  std::string fingerprint = "calibrated";
  writer.attribute("/modes", "fingerprint", &fingerprint, false);
}

void copy_to_amend(const std::filesystem::path& source, const AtomicFile& output, const std::string& name) {
  if (const Hdf5Reader reader(source); reader.reaches_outside())
    reader.fail("keeps parts in other files, which would be changed; copy them into it first");
  if (std::ofstream copy(output.draft(), std::ios::binary);
      !(copy << std::ifstream(source, std::ios::binary).rdbuf()).flush())
    throw std::system_error(errno, std::generic_category(), name + ": writing failed");
}

}  // namespace

void read_beyond_playback(ModalBody& body, Detail detail) {
  Hdf5Reader reader(body.file);
  if (detail == Detail::kWhole && body.modes() == 0) reader.fail("holds no modes");
  transfer_body(reader, body, detail);
  // The first joined bodies were written with the length of their list in place of a count.
  if (body.record && body.record->caveats.empty() &&
      std::ranges::count(body.playback.elastic.label, "top") > 0) {
    body.record->counted = 0;
    body.record->counted_below_hz = 0;
    body.record->caveats = {
        "The joined body's modes are not counted. Solve it again to learn what is known of them."};
  }
}

ModalBody read_database(const std::filesystem::path& file, Detail detail) {
  ModalBody body{.file = file.string(), .playback = load_database(file)};
  read_beyond_playback(body, detail);
  return body;
}

Undetermined read_undetermined(const std::filesystem::path& file) {
  Undetermined undetermined;
  Hdf5Reader reader(file);
  transfer_undetermined(reader, undetermined);
  return undetermined;
}

std::optional<ModalBody> read_matching_database(const std::filesystem::path& file,
                                                const std::string& fingerprint) {
  try {
    std::string stored;
    Hdf5Reader(file).attribute("/modes", "fingerprint", &stored, true);
    if (stored == fingerprint) return read_database(file);
  } catch (const InputError&) {
    // Whatever the file is, the modes can be computed instead.
  }
  return std::nullopt;
}

void write_database(const ModalBody& body, const std::filesystem::path& file,
                    const std::optional<Amendment>& amended) {
  AtomicFile output(file);
  if (amended) copy_to_amend(amended->source, output, file.string());
  Hdf5Writer writer(output.draft(), file.string(),
                    amended ? Hdf5Writer::Mode::kAmend : Hdf5Writer::Mode::kCreate);
  writer.remove("/playback");
  std::string format = kFormatName;
  std::string generator = "chladni " CHLADNI_VERSION;
  int version = std::max(kUsualFormatVersion, body.playback.format_version);
  std::size_t rigid = body.playback.rigid.size();
  writer.attribute("/", "format", &format, false);
  writer.attribute("/", "format_version", &version, false);
  writer.attribute("/", "generator", &generator, false);
  writer.attribute("/", "rigid_modes", &rigid, false);
  // The layout is described once for both directions, and a writer only looks at what it is handed.
  ModalBody& source = const_cast<ModalBody&>(body);
  transfer_playback(writer, source.playback);
  amended ? amend_body(writer, amended->order) : transfer_body(writer, source, Detail::kWhole);
  for (const std::string name : {"frequency", "loss_factor", "label"})
    writer.link("/playback/elastic/" + name, "/modes/" + name);
  writer.close();
  output.commit();
}

}  // namespace chladni
