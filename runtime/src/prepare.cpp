#include "prepare.hpp"

#include "chladni/error.hpp"
#include "continuation.hpp"
#include "coupling.hpp"
#include "tuner.hpp"

namespace chladni {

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
  // A neck moves with its body, so moving as a whole bends no string.
  if (settings.strings && database.lute) sets = {&database.elastic};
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
