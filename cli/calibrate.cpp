#include "design/calibrate.hpp"

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/database/database_file.hpp"
#include "model/notes.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"
#include "pipeline/analyze_file.hpp"
#include "pipeline/render.hpp"
#include "readers/tables/read_tables.hpp"
#include "readers/uff/uff.hpp"

namespace chladni {
namespace {

std::vector<Correction> find_corrections(const std::string& file, const ModalBody& computed) {
  const std::string ending = extension_of(file);
  if (ending == ".h5" || ending == ".hdf5") {
    const ModalBody measured = read_database(file);
    if (measured.undetermined.decays)
      warn({file + ": its measurement gave no decay times, so none is changed"});
    return corrections_from(measured, computed);
  }
  if (is_sound_file(file) || is_universal_file(file) || ending == ".toml" || is_response_table(file)) {
    const Analysed analysed = analyze_file(file);
    if (analysed.tone && analysed.tone->string)
      throw InputError(file + ": holds a string's partials and not the body's modes; give it to --string");
    warn(analysed.body.warnings);
    return corrections_from(analysed.body, computed);
  }
  std::vector<std::string> warnings;
  std::vector<Correction> corrections = read_corrections(file, computed.playback.elastic, warnings);
  warn(warnings);
  return corrections;
}

void write_calibrated(ModalBody& body, const CalibrateOptions& options) {
  const Order order = body.sort_modes();
  validate(body.playback);
  write_database(body, options.output, Amendment{options.database, order});
}

void calibrate_modes(const CalibrateOptions& options) {
  ModalBody body = read_database(options.database);
  std::vector<Correction> corrections = find_corrections(options.modes, body);
  if (corrections.empty()) reject("{}: matches no mode of {}", options.modes, options.database);
  for (Correction& correction : corrections) {
    if (options.only == "decays") correction.frequency_hz.reset();
    if (options.only == "frequencies") correction.loss_factor.reset();
  }
  const ModeSet before = body.playback.elastic;
  correct(body.playback.elastic, corrections, options.spread);
  const ModeSet after = body.playback.elastic;
  write_calibrated(body, options);
  fmt::print(" mode  computed/Hz  measured/Hz    cents  computed T60/s  measured T60/s  label\n");
  std::ranges::sort(corrections, {}, &Correction::mode);
  for (const Correction& correction : corrections) {
    const std::size_t i = correction.mode;
    fmt::print("{:5}  {:11.3f}  {:11.3f}  {:+7.1f}  {:14.3f}  {:14.3f}  {}\n", i + 1, before.frequency_hz[i],
               after.frequency_hz[i], 1200 * std::log2(after.frequency_hz[i] / before.frequency_hz[i]),
               t60_s(before.frequency_hz[i], before.loss_factor[i]),
               t60_s(after.frequency_hz[i], after.loss_factor[i]), before.label[i]);
  }
  fmt::print("{}: {} of {} modes are measured\n", options.output, corrections.size(), before.size());
}

void calibrate_strings(const CalibrateOptions& options) {
  ModalBody body = read_database(options.database, Detail::kWithoutShapes);
  ModalDatabase& database = body.playback;
  mount_default_instrument(database);
  if (database.listeners.empty()) throw InputError(options.database + ": has no listeners");
  const std::optional<int> key =
      options.note ? std::optional(require_note("--note", *options.note)) : std::nullopt;
  const Tone note =
      analyze_recording(read_sound_file(options.string), options.string, {Source::kString, {}, {}});
  warn(note.warnings);
  const StringCalibration result = calibrate_string(database, note, options.string, key, options.spread);
  warn(result.warnings);
  write_calibrated(body, options);
  fmt::print("Decay rates of {}, in 1/s:\n partial  recorded    played    string    bridge\n",
             note_name(result.key));
  for (const StringCalibration::Row& row : result.partials)
    fmt::print("{:8}  {:8.3f}  {:8.3f}  {:8.3f}  {:8.3f}\n", row.number, row.recorded_per_s, row.played_per_s,
               row.own_per_s, row.played_per_s - row.own_per_s);
  fmt::print("{}: decay = {:.4g} (was {:.4g}), viscosity = {:.4g} (was {:.4g})\n", options.output,
             result.after.decay_per_s, result.before.decay_per_s,
             result.after.viscosity_m2_s / std::pow(result.wave_speed_m_s, 2),
             result.before.viscosity_m2_s / std::pow(result.wave_speed_m_s, 2));
}

}  // namespace

void calibrate(const CalibrateOptions& options) {
  for (const std::string& input : {options.database, options.modes, options.string})
    refuse_overwriting(input, options.output);
  refuse_overwriting_model(options.output);
  options.string.empty() ? calibrate_modes(options) : calibrate_strings(options);
}

}  // namespace chladni
