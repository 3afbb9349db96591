#include "prepare.hpp"

#include "chladni/error.hpp"
#include "continuation.hpp"
#include "coupling.hpp"
#include "tuner.hpp"

namespace chladni {
namespace {

// Under the limit of 1 by what tuning can add.
constexpr double kLargestLoopGain = 0.8;

// A very light body cannot carry the strings' highest partials stably. They are dropped until it can.
std::vector<Course> mount(const std::vector<PianoKey>& keys, const BodyModes& body, CourseOptions options) {
  for (; options.band > 0.05; options.band *= 0.7) {
    std::vector<Course> courses = tune_on_body(keys, body, options);
    if (nyquist_loop_gain(body, courses) < kLargestLoopGain) return courses;
  }
  throw InputError(
      "the body is too light to carry these strings at this sample rate: raise the rate, or give it a "
      "heavier bridge");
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
  if (settings.strings && database.piano) {
    for (const PianoKey& key : database.piano->keys) {
      const std::optional<std::size_t> port = database.find_key_port(key.key);
      if (!port || key.pitch_hz == 0 || key.pitch_hz > highest_mode_hz(settings.rate_hz)) continue;
      keys.push_back(key);
      key_ports.push_back(*port);
    }
  }
  const ModeSet statistical =
      settings.statistical_modes ? continue_modes(database, highest_mode_hz(settings.rate_hz)) : ModeSet{};

  Prepared prepared;
  prepared.body = select_body_modes(database, {&database.rigid, &database.elastic, &statistical}, key_ports,
                                    point_ports, settings.rate_hz);
  prepared.radiation = design_radiation(database, prepared.body);
  for (BodyMode& mode : prepared.body.modes) mode.kernels = nullptr;
  if (!keys.empty())
    prepared.courses = mount(keys, prepared.body, {settings.rate_hz, 1, settings.both_polarisations});
  return prepared;
}

}  // namespace chladni
