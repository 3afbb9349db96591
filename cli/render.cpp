#include <fmt/format.h>

#include <set>

#include "chladni/error.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "model/text.hpp"

namespace chladni {

void render_file(const RenderOptions& options) {
  for (const std::string& input : {options.database, options.midi.value_or(""), options.pad.value_or(""),
                                   options.pad_centre, options.pad_edge, options.instrument.value_or("")}) {
    refuse_overwriting(input, options.output);
  }
  const std::string extension = extension_of(options.output);
  if (std::set<std::string>{".aif", ".aiff", ".flac", ".mp3", ".ogg"}.contains(extension)) {
    throw InputError(options.output + ": only WAV files are written; name it .wav");
  }
  ProgressDisplay display;
  Rendering rendering = prepare_rendering(options);
  warn(rendering.performance.warnings);
  if (options.pad)
    fmt::print("pad: band {:.0f} Hz, centre {:.0f} Hz, edge {:.0f} Hz\n   time/s  velocity  place  tone/Hz\n",
               rendering.pad.band_hz, rendering.pad.centre_hz, rendering.pad.edge_hz);
  for (const auto& [time_s, hit] : rendering.hits)
    fmt::print("{:9.4f}  {:8.0f}  {:5.2f}  {:7.0f}\n", time_s, 127 * hit.velocity, hit.place, hit.tone_hz);
  const double peak_pa = rendering.write(display.progress());
  display.clear();
  fmt::print("{}: {:.2f} s, {} channels at {} Hz, {}; {} body and {} string modes, rendered in {:.2f} s\n",
             options.output, rendering.performance.duration_s, rendering.player.channels(), options.rate_hz,
             !(peak_pa > 0)        ? "silent"
             : rendering.has_level ? fmt::format("peak {:.1f} dB SPL", 20 * std::log10(peak_pa / 2e-5))
                                   : "at an arbitrary level",
             rendering.player.body_modes(), rendering.player.string_modes(), display.elapsed_s());
}

}  // namespace chladni
