#include <iostream>

#include "chladni/error.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/database/database_file.hpp"
#include "exporter/formats/formats.hpp"
#include "exporter/text_output.hpp"
#include "model/text.hpp"
#include "pipeline/analyze_file.hpp"
#include "pipeline/render.hpp"
#include "readers/channel_units.hpp"

namespace chladni {

void analyze(const AnalyzeOptions& options) {
  refuse_overwriting(options.input, options.output);
  refuse_overwriting_model(options.output);
  if (is_sound_file(options.output))
    throw InputError(options.output + ": the output is a database or a table; name it .h5 or .csv");
  if (!(options.lowest_hz.value_or(0) >= 0 &&
        options.lowest_hz.value_or(0) < options.highest_hz.value_or(HUGE_VAL)))
    throw InputError("--from must be at least 0 Hz, and below --up-to");
  ChannelSettings channels{.delay_s = parse_delay(options.delay, "--delay")};
  if (options.force_scale) channels.force = parse_force_scale(*options.force_scale, "--force-scale");
  if (options.response_scale)
    channels.response = parse_response_scale(*options.response_scale, "--response-scale");
  ToneRequest request{.lowest_hz = options.lowest_hz, .highest_hz = options.highest_hz};
  for (const Source source : {Source::kString, Source::kBar, Source::kDrum, Source::kBell, Source::kBody}) {
    if (name_of(source) == options.source) request.source = source;
  }
  if (options.note) request.key = require_note("--note", *options.note);
  const Analysed analysed = analyze_file(options.input, request, channels);
  if (options.note && !analysed.tone)
    throw InputError(options.input + ": is a measurement, and only a recording has a --note");
  for (const std::string& read : analysed.files) refuse_overwriting(read, options.output);
  warn(analysed.body.warnings);
  if (extension_of(options.output) == ".csv") {
    write_text_file(options.output, [&](std::ostream& out) {
      write_analysis_table(analysed.body, analysed.tone, analysed.findings, false, out);
    });
  } else if (!options.output.empty()) {
    write_database(analysed.body, options.output);
  }
  options.json ? write_analysis_json(analysed.body, analysed.tone, analysed.findings, std::cout)
               : write_analysis_table(analysed.body, analysed.tone, analysed.findings, true, std::cout);
}

}  // namespace chladni
