#include "pipeline/render.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "chladni/load.hpp"
#include "exporter/database/database_file.hpp"
#include "exporter/wav_writer.hpp"
#include "model/notes.hpp"
#include "model/reject.hpp"
#include "pipeline/mount.hpp"

namespace chladni {
namespace {

constexpr double kDefaultSeconds = 4;
constexpr double kRingingOnSeconds = 3;

int playable_key(const RenderOptions& options, int key, const Player& player) {
  if (player.has_key(key)) return key;
  reject("{}: has no {} for {} (MIDI key {}) that can sound at {} Hz", options.database,
         player.string_modes() > 0 ? "strings" : "stroke", note_name(key), key, options.rate_hz);
}

Performance play_note(const RenderOptions& options, const std::string& name, const Player& player) {
  const int key = playable_key(options, require_note("--note", name), player);
  return {{{0, {0, Event::Type::kKeyDown, key, static_cast<float>(options.velocity) / 127}}},
          kDefaultSeconds,
          {}};
}

// Unlike a live trigger, this plays each hit at its own moment.
Performance play_pad(Rendering& rendering, int key) {
  const RenderOptions& options = rendering.options;
  const Recording recording = read_sound_file(*options.pad);
  if (recording.rate_hz < 8000 || recording.rate_hz > 384000)
    throw InputError(*options.pad + ": its sample rate must be from 8000 to 384000 Hz");
  std::vector<std::string> warnings = recording.warnings;
  if (!options.pad_centre.empty()) rendering.pad = learn_pad(options.pad_centre, options.pad_edge, warnings);
  rendering.hits = hear_hits(recording, rendering.pad);
  Performance performance{
      {}, static_cast<double>(recording.frames()) / recording.rate_hz + kRingingOnSeconds, warnings};
  for (const auto& [time_s, hit] : rendering.hits) {
    for (const Event& event : hit.events(0, key)) performance.events.push_back({time_s, event});
  }
  if (performance.events.empty()) performance.warnings.push_back(*options.pad + ": holds no hits");
  return performance;
}

Performance play_midi(Performance performance, const std::string& file, const Player& player) {
  std::set<int> played;
  for (const TimedEvent& timed : performance.events) {
    if (timed.event.type == Event::Type::kKeyDown) played.insert(timed.event.key % kKeysInChannel);
  }
  if (played.empty()) performance.warnings.push_back(file + ": has no notes to play");
  std::erase_if(played, [&player](int key) { return player.has_key(key); });
  if (!played.empty()) {
    performance.warnings.push_back(fmt::format("{}: the instrument has no {} for keys {}", file,
                                               player.string_modes() > 0 ? "strings" : "strokes",
                                               fmt::join(played, ", ")));
  }
  performance.duration_s += kRingingOnSeconds;
  return performance;
}

Performance choose_performance(const RenderOptions& options, Performance performance, const Player& player) {
  if (options.midi) performance = play_midi(std::move(performance), *options.midi, player);
  if (options.note) performance = play_note(options, *options.note, player);
  if (options.pedal) {
    std::erase_if(performance.events,
                  [](const TimedEvent& timed) { return timed.event.type == Event::Type::kSustain; });
    performance.events.insert(performance.events.begin(), {0, {0, Event::Type::kSustain, 0, 1}});
  }
  performance.duration_s = options.seconds.value_or(performance.duration_s);
  const double longest_s = WavWriter::kMostSamples / options.rate_hz / static_cast<double>(player.channels());
  if (!(performance.duration_s * options.rate_hz >= 1 && performance.duration_s <= longest_s))
    reject(
        "{}: a length of {:g} s must be from one sample to the {:.0f} s that a WAV file can "
        "hold; set --seconds",
        options.seconds ? "--seconds" : options.midi.value_or(options.database), performance.duration_s,
        longest_s);
  return performance;
}

Player prepare_player(const RenderOptions& options, const ModalDatabase& database, bool strings) {
  PlayerSettings settings;
  settings.rate_hz = options.rate_hz;
  settings.strings = strings;
  settings.corrected = !options.uncorrected;
  settings.movable_strokes = options.pad.has_value();
  // A strike on the bare body is the impulse response of what "response" prints: the computed modes alone.
  settings.statistical_modes = strings;
  if (options.strike)
    settings.driven_points = {database.ports[require_port(database, options.database, *options.strike)].name};
  try {
    return Player(database, settings);
  } catch (const InputError& error) {
    throw InputError(options.database + ": " + error.what());
  }
}

ModalBody read_body_to_play(const RenderOptions& options) {
  const bool bare = options.strike && !options.instrument && !options.pedal;
  ModalBody body = bare ? ModalBody{.playback = load_database(options.database)}
                        : read_playable(options.database, options.instrument);
  if (body.playback.listeners.empty()) throw InputError(options.database + ": has no listeners");
  if (!options.strike && describe_instrument(body.playback).empty())
    reject("{}: has nowhere to put strings; give the model a [[bridge]] or a mallet, or use --strike",
           options.database);
  return body;
}

}  // namespace

Rendering prepare_rendering(const RenderOptions& options) {
  const ModalBody body = read_body_to_play(options);
  const ModalDatabase& database = body.playback;
  const bool strings =
      !options.strike || options.instrument || (options.pedal && (database.has_bridge() || database.lute));
  Performance score = options.midi ? read_midi_file(*options.midi, midi_channels(database))
                                   : Performance{{}, kDefaultSeconds, {}};
  Rendering rendering{options, prepare_player(options, database, strings), {}};
  if (options.pad) {
    const int key = options.pad_key ? require_note("--pad-key", *options.pad_key) : home_key(database);
    score = play_pad(rendering, playable_key(options, key, rendering.player));
  }
  rendering.performance = choose_performance(options, std::move(score), rendering.player);
  std::vector<std::string>& warnings = rendering.performance.warnings;
  warnings.insert(warnings.begin(), body.warnings.begin(), body.warnings.end());
  const Undetermined undetermined = read_undetermined(options.database);
  rendering.has_level = !undetermined.levels;
  if (const std::string caveat = undetermined.caveat(); !caveat.empty())
    warnings.push_back(options.database + ": " + caveat);
  for (const std::string& warning : rendering.player.warnings())
    warnings.push_back(options.database + ": " + warning);
  return rendering;
}

double Rendering::write(const Progress& progress) {
  WavWriter wav(options.output, static_cast<int>(player.channels()), options.rate_hz,
                options.pascals ? WavWriter::Scale::kPascals : WavWriter::Scale::kNormalised);
  std::size_t samples = 0;
  perform(player, performance, kHardestStrikeNs * options.velocity / 127, options.rate_hz,
          [&](std::span<const float> frames) {
            wav.append(frames);
            samples += frames.size();
            if (progress)
              progress("rendering seconds", samples / player.channels() / options.rate_hz,
                       static_cast<std::size_t>(performance.duration_s));
          });
  wav.finish();
  return wav.peak_pa();
}

}  // namespace chladni
