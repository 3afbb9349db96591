#include "pipeline/mount.hpp"

#include <fmt/format.h>

#include "chladni/error.hpp"
#include "chladni/load.hpp"
#include "exporter/database/database_file.hpp"
#include "readers/toml/read_instrument.hpp"

namespace chladni {

void mount(const Mounting& instrument, ModalBody& body) {
  if (!instrument.mount) return;
  if (!instrument.wants_a_port.empty() && body.playback.ports.empty() && body.has_surface()) {
    body.ensure_a_port();
    body.warnings.push_back(fmt::format(
        "{}: the body has no [[point]], so it is struck at ({:.4g}) m, and does not recoil as a whole",
        instrument.wants_a_port, fmt::join(body.playback.ports.front().position_m, ", ")));
  }
  body.playback.remove_instrument();
  instrument.mount(body.playback);
  try {
    validate(body.playback);
  } catch (const InputError& error) {
    throw InputError(body.file + ": cannot be played: " + error.what());
  }
}

ModalBody read_playable(const std::filesystem::path& database,
                        const std::optional<std::string>& instrument_file) {
  ModalBody body{.file = database.string(), .playback = load_database(database)};
  if (!instrument_file && !describe_instrument(body.playback).empty()) return body;
  MountingSite site{body.playback.kind, {}, body.playback.has_bridge()};
  for (const Port& port : body.playback.ports) site.ports.push_back(port.name);
  for (const Revolution& part : body.playback.bodies) site.bodies.push_back(part.name);
  const Mounting instrument = instrument_file ? read_instrument_file(*instrument_file, site, body.warnings)
                                              : default_instrument(site, body.file);
  // The shapes are slow to read, and are needed only to make a port.
  if (!instrument.wants_a_port.empty() && site.ports.empty()) read_beyond_playback(body);
  mount(instrument, body);
  if (const std::string done = mount_default_instrument(body.playback); !done.empty())
    body.warnings.push_back(body.file + ": " + done);
  return body;
}

}  // namespace chladni
