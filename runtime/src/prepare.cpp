#include "prepare.hpp"

#include "chladni/error.hpp"
#include "dsp/continuation.hpp"
#include "instruments/piano/tuner.hpp"
#include "strings/coupling.hpp"

namespace chladni {
namespace {

// A neck moves with its body, so moving as a whole bends no string. On a measured body that motion is in the
// residual modes far below the notes.
ModeSet bending_modes(const ModalDatabase& database) {
  ModeSet modes = database.elastic;
  const double lowest_hz = std::ranges::min(database.lute->strings, {}, &LuteString::pitch_hz).pitch_hz;
  const std::size_t ports = database.ports.size();
  for (std::size_t mode = 0; mode < modes.size() && modes.frequency_hz[mode] < lowest_hz / 2; ++mode) {
    if (modes.label[mode] == kResidualLabel) std::fill_n(&modes.port_shape[mode * ports], ports, 0);
  }
  return modes;
}

}  // namespace

Prepared prepare(const ModalDatabase& database, const PlayerSettings& settings) {
  validate(database);
  if (!(settings.rate_hz >= 8000 && settings.rate_hz <= 384000)) {
    throw InputError("the sample rate must be from 8000 to 384000 Hz");
  }
  std::vector<std::size_t> point_ports;
  for (const std::string& name : settings.driven_points) {
    const std::optional<std::size_t> port = database.find_port(name);
    if (!port) throw InputError("the database has no point \"" + name + "\"");
    point_ports.push_back(*port);
  }
  std::vector<PianoKey> keys;
  std::vector<std::size_t> key_ports;
  if (settings.strings && database.lute) {
    for (const LuteString& string : database.lute->strings) {
      for (const std::string& name : {string.port, string.side_port.empty() ? string.port : string.side_port})
        key_ports.push_back(database.find_port(name).value());
    }
  } else if (settings.strings && database.piano) {
    for (const PianoKey& key : database.piano->keys) {
      const std::optional<std::size_t> port = database.find_key_port(key.key);
      if (!port || key.pitch_hz == 0 || key.pitch_hz > highest_mode_hz(settings.rate_hz)) continue;
      keys.push_back(key);
      key_ports.push_back(*port);
    }
  }
  // Percussion and replay have banks of their own. This one then serves only the points that the host drives.
  std::vector<const ModeSet*> sets;
  if (!(settings.strings && (database.percussion || database.replay)) || !point_ports.empty() ||
      !key_ports.empty())
    sets = {&database.rigid, &database.elastic, &database.diffuse};
  const ModeSet bending = settings.strings && database.lute ? bending_modes(database) : ModeSet{};
  if (settings.strings && database.lute) sets = {&bending};
  const ModeSet statistical = settings.statistical_modes && database.bodies.empty() && !database.replay
                                  ? continue_modes(database, highest_mode_hz(settings.rate_hz))
                                  : ModeSet{};

  sets.push_back(&statistical);

  Prepared prepared;
  prepared.body = select_body_modes(database, sets, key_ports, point_ports, settings.rate_hz);
  prepared.radiation = design_radiation(database, prepared.body);
  for (BodyMode& mode : prepared.body.modes) mode.kernels = nullptr;
  if (keys.empty()) return prepared;
  const CourseOptions options{settings.rate_hz, settings.both_polarisations};
  for (const PianoKey& key : keys) prepared.courses.push_back(make_course(key, 1, options));
  ensure_stability(prepared.body, prepared.courses);
  tune_on_body(prepared.body, options, prepared.courses);
  return prepared;
}

}  // namespace chladni
