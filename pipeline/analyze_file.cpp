#include "pipeline/analyze_file.hpp"

#include <algorithm>
#include <utility>

#include "body/nodal/nodal_shapes.hpp"
#include "chladni/error.hpp"
#include "model/text.hpp"
#include "pipeline/mount.hpp"
#include "readers/channel_units.hpp"
#include "readers/tables/read_tables.hpp"
#include "readers/toml/read_model.hpp"
#include "readers/uff/uff.hpp"

namespace chladni {
namespace {

void take_tone(const Recording& recording, const std::string& name, const ToneRequest& request,
               Analysed& analysed) {
  analysed.tone = analyze_recording(recording, name, request);
  analysed.body.playback = recorded_body(*analysed.tone);
  analysed.body.warnings = analysed.tone->warnings;
}

// Without its force, a time response is a recording like any other.
void take_free_response(const Take& take, const ToneRequest& request, Analysed& analysed) {
  Recording recording{take.rate_hz, {}};
  for (const Trace& trace : take.traces) recording.channels.push_back(trace.samples);
  if (!(take.rate_hz >= 10 && take.rate_hz <= 1e7))
    throw InputError(take.origin + ": has an impossible sample rate");
  take_tone(recording, take.origin + " lacks a force and, taken as a free decay", request, analysed);
  for (std::string& warning : analysed.body.warnings)
    warning = take.origin + warning.substr(warning.find(": ", take.origin.size()));
}

std::unique_ptr<Shapes> tested_shapes(const TestedModes& modes) {
  std::unique_ptr<NodalShapes> shapes = std::make_unique<NodalShapes>();
  shapes->numbers = modes.nodes;
  shapes->displacement = modes.displacement;
  for (std::size_t i = 0; i < modes.positions_m.size(); i += 3)
    shapes->positions_m.push_back({modes.positions_m[i], modes.positions_m[i + 1], modes.positions_m[i + 2]});
  return shapes;
}

}  // namespace

Analysed analyze_file(const std::string& file, const ToneRequest& request, const ChannelSettings& channels) {
  Analysed analysed;
  analysed.body.file = file;
  if (!is_universal_file(file) && !is_table_file(file) && extension_of(file) != ".toml" &&
      !is_measured_model(file)) {
    if (channels.force || channels.response || channels.delay_s)
      throw InputError(file +
                       ": is read as a recording, which has no force to scale or to be late; for a hammer's "
                       "blows, name its channels in a model of the kind \"measured\"");
    take_tone(read_sound_file(file), file, request, analysed);
    return analysed;
  }
  Measurement measurement = read_measurement(file);
  apply_settings(channels, measurement);
  if (request.lowest_hz) measurement.lowest_hz = request.lowest_hz;
  if (request.highest_hz) measurement.highest_hz = request.highest_hz;
  analysed.files = measurement.files;
  analysed.body.model_text = measurement.text;
  const bool forced =
      !measurement.spectra.empty() || std::ranges::any_of(measurement.takes, [](const Take& take) {
        return !take.force.empty() || take.released_n != 0;
      });
  if (!measurement.modes.nodes.empty() && (!forced || measurement.text.empty())) {
    analysed.body.playback = tested_body(measurement.modes);
    analysed.body.shapes = tested_shapes(measurement.modes);
    analysed.body.warnings = measurement.warnings;
    analysed.body.undetermined.masses = analysed.body.undetermined.levels = !measurement.modes.have_masses;
    // Its ports are its nodes, and not the points that the instrument was checked against.
    if (std::exchange(measurement.instrument.mount, nullptr))
      analysed.body.warnings.push_back(
          file + ": a modal test takes no [instrument]; use render --instrument, with its nodes as points");
    if (forced)
      analysed.body.warnings.push_back(
          file + ": its modes are read; to fit its responses, name it in a measured model");
  } else if (!forced && measurement.text.empty() && measurement.listed.empty()) {
    take_free_response(measurement.takes.front(), request, analysed);
  } else {
    MeasuredBody body = measurement.listed.empty() ? fitted_body(measurement) : listed_body(measurement);
    analysed.body.playback = std::move(body.database);
    analysed.findings = body.findings;
    analysed.body.undetermined = body.undetermined;
    analysed.body.warnings = body.warnings;
  }
  try {
    validate(analysed.body.playback);
  } catch (const InputError& error) {
    throw InputError(file + ": gives no possible body, as " + error.what() + "; check its units");
  }
  mount(measurement.instrument, analysed.body);
  return analysed;
}

}  // namespace chladni
