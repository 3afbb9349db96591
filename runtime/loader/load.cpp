#include "chladni/load.hpp"

#include <algorithm>

#include "chladni/error.hpp"
#include "hdf5_reader.hpp"
#include "load_struck.hpp"
#include "schema.hpp"

namespace chladni {
namespace {

// The names and positions of ports or listeners.
template <typename Place>
std::vector<Place> read_places(const Hdf5Reader& reader, const std::string& group) {
  const std::vector<std::string> names = reader.texts(group + "/name", kAny);
  const std::vector<double> positions = reader.numbers<double>(group + "/position", {names.size(), 3});
  std::vector<Place> places(names.size());
  for (std::size_t i = 0; i < places.size(); ++i) {
    places[i].name = names[i];
    std::copy_n(&positions[3 * i], 3, places[i].position_m.begin());
  }
  return places;
}

ModeSet read_modes(const Hdf5Reader& reader, const std::string& group, const ModalDatabase& database) {
  ModeSet modes;
  modes.frequency_hz = reader.numbers<double>(group + "/frequency", {kAny});
  modes.loss_factor = reader.numbers<double>(group + "/loss_factor", {modes.size()});
  modes.label = reader.texts(group + "/label", modes.size());
  modes.port_shape = reader.numbers<float>(group + "/port_shape", {modes.size(), database.ports.size()});
  modes.kernel = reader.numbers<float>(group + "/kernel",
                                       {modes.size(), database.listeners.size(), database.kernel_taps});
  return modes;
}

Piano read_piano(const Hdf5Reader& reader, const std::string& group) {
  Piano piano{reader.text_attribute(group, "scale"), {}};
  reader.read_columns(group, kPianoCounts, piano.keys);
  reader.read_columns(group, kPianoQuantities, piano.keys);
  return piano;
}

Lute read_lute(const Hdf5Reader& reader, const std::string& group) {
  std::vector<Lute> only(1);
  reader.read_columns(group, kLuteCounts, only);
  reader.read_columns(group, kLuteQuantities, only);
  Lute& lute = only.front();
  lute.kind = reader.text_attribute(group, "kind");
  reader.read_columns(group + "/strings", kStringCounts, lute.strings);
  reader.read_columns(group + "/strings", kStringPorts, lute.strings);
  reader.read_columns(group + "/strings", kStringQuantities, lute.strings);
  reader.read_columns(group + "/pickups", kPickupQuantities, lute.pickups);
  return lute;
}

void read_measured(const Hdf5Reader& reader, ModalDatabase& database) {
  if (reader.has("/playback/direct"))
    database.direct = reader.numbers<float>(
        "/playback/direct", {database.ports.size(), database.listeners.size(), database.kernel_taps});
  if (reader.has("/playback/diffuse")) database.diffuse = read_modes(reader, "/playback/diffuse", database);
  if (!reader.has("/playback/replay")) return;
  database.replay = {reader.numbers<int>("/playback/replay/root_key", {1}).front(),
                     reader.numbers<double>("/playback/replay/damper", {1}).front()};
}

}  // namespace

ModalDatabase load_database(const std::filesystem::path& file) {
  const Hdf5Reader reader(file);
  if (!reader.has_attribute("/", "format") || reader.text_attribute("/", "format") != kFormatName) {
    reader.fail("is an HDF5 file, but not a modal database");
  }
  const double version = reader.number_attribute("/", "format_version");
  if (!(version >= 1)) reader.fail("is damaged: its format version is impossible");
  if (version > kFormatVersion) {
    reader.fail("has a newer format version than " + std::to_string(kFormatVersion) +
                ", the latest that this program reads; update Chladni");
  }
  ModalDatabase database;
  database.format_version = static_cast<int>(version);
  database.kind = reader.text_attribute("/", "kind");
  database.mass_kg = reader.number_attribute("/", "mass_kg");
  database.ports = read_places<Port>(reader, "/playback/ports");
  reader.read_column("/playback/ports/key", &Port::key, database.ports);
  database.listeners = read_places<Listener>(reader, "/playback/listeners");
  reader.read_column("/playback/listeners/delay", &Listener::delay_s, database.listeners);
  database.kernel_rate_hz = reader.number_attribute("/playback", "kernel_rate_hz");
  database.kernel_taps = reader.shape("/playback/elastic/kernel", {kAny, kAny, kAny}).back();
  database.elastic = read_modes(reader, "/playback/elastic", database);
  database.rigid = read_modes(reader, "/playback/rigid", database);
  if (reader.has("/playback/piano")) database.piano = read_piano(reader, "/playback/piano");
  if (reader.has("/playback/lute")) database.lute = read_lute(reader, "/playback/lute");
  load_struck(reader, database);
  read_measured(reader, database);
  try {
    validate(database);
  } catch (const InputError& error) {
    reader.fail(std::string("is damaged: ") + error.what());
  }
  return database;
}

}  // namespace chladni
