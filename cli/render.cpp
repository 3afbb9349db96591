#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "analysis/pad_hits.hpp"
#include "chladni/error.hpp"
#include "chladni/load.hpp"
#include "chladni/player.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "exporter/wav_writer.hpp"
#include "model/mount.hpp"
#include "model/notes.hpp"
#include "model/text.hpp"
#include "pipeline/perform.hpp"
#include "pipeline/places.hpp"
#include "readers/midi/midi_file.hpp"
#include "readers/text_file.hpp"
#include "readers/toml/read_piano.hpp"
#include "readers/toml/read_playing.hpp"

namespace chladni {
namespace {

constexpr double kDefaultSeconds = 4;
constexpr double kRingingOnSeconds = 3;

void mount_strings(const RenderOptions& options, ModalDatabase& database) {
  std::vector<std::string> warnings;
  if (options.instrument) mount_instrument_file(*options.instrument, database, warnings);
  if (!database.lute && !database.has_bridge())
    throw InputError(options.database + ": has nowhere to put " + (options.instrument ? "a piano's " : "") +
                     "strings; give the model a [[bridge]], or use --strike");
  if (!database.lute && !database.piano) {
    database.piano = default_piano();
    warnings.push_back(options.database + ": has no instrument, so it is strung as a concert grand");
  }
  if (database.lute && database.lute->technique == kBow && options.rate_hz < 44100)
    warnings.push_back(
        "--rate: below 44100 Hz, high bowed notes lock to a whole number of samples and are out of tune");
  warn(warnings);
}

void mount_percussion(const RenderOptions& options, ModalDatabase& database) {
  if (options.instrument) {
    const Entry document = Entry::parse(read_text(*options.instrument), *options.instrument);
    database.percussion = mount(read_playing(instrument_table(document), database.kind), database);
  } else if (!database.percussion) {
    database.percussion = mount(default_playing(database.kind, options.database), database);
  }
}

int playable_key(const RenderOptions& options, int key, const Player& player) {
  if (player.has_key(key)) return key;
  throw InputError(fmt::format("{}: has no {} for {} (MIDI key {}) that can sound at {} Hz", options.database,
                               player.string_modes() > 0 ? "strings" : "stroke", note_name(key), key,
                               options.rate_hz));
}

Performance play_note(const RenderOptions& options, const std::string& name, const Player& player) {
  const int key = playable_key(options, require_note("--note", name), player);
  return {{{0, {0, Event::Type::kKeyDown, key, static_cast<float>(options.velocity) / 127}}},
          kDefaultSeconds,
          {}};
}

// Unlike a live trigger, this plays each hit at its own moment.
Performance play_pad(const RenderOptions& options, int key) {
  const Recording recording = read_sound_file(*options.pad);
  if (recording.rate_hz < 8000 || recording.rate_hz > 384000)
    throw InputError(*options.pad + ": its sample rate must be from 8000 to 384000 Hz");
  const PadSettings settings =
      options.pad_centre.empty() ? PadSettings{} : learn_pad(options.pad_centre, options.pad_edge);
  Performance performance{
      {}, static_cast<double>(recording.frames()) / recording.rate_hz + kRingingOnSeconds, {}};
  fmt::print("pad: band {:.0f} Hz, centre {:.0f} Hz, edge {:.0f} Hz\n   time/s  velocity  place  tone/Hz\n",
             settings.band_hz, settings.centre_hz, settings.edge_hz);
  for (const auto& [time_s, hit] : hear_hits(recording, settings)) {
    fmt::print("{:9.4f}  {:8.0f}  {:5.2f}  {:7.0f}\n", time_s, 127 * hit.velocity, hit.place, hit.tone_hz);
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
  if (!(performance.duration_s * options.rate_hz >= 1 && performance.duration_s <= longest_s)) {
    throw InputError(
        fmt::format("{}: a length of {:g} s must be from one sample to the {:.0f} s that a WAV file can "
                    "hold; set --seconds",
                    options.seconds ? "--seconds" : options.midi.value_or(options.database),
                    performance.duration_s, longest_s));
  }
  warn(performance.warnings);
  return performance;
}

Player prepare_player(const RenderOptions& options, const ModalDatabase& database, bool strings) {
  PlayerSettings settings;
  settings.rate_hz = options.rate_hz;
  settings.strings = strings;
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

}  // namespace

void render(const RenderOptions& options) {
  for (const std::string& input : {options.database, options.midi.value_or(""), options.pad.value_or(""),
                                   options.pad_centre, options.pad_edge, options.instrument.value_or("")}) {
    refuse_overwriting(input, options.output);
  }
  const std::string extension = extension_of(options.output);
  if (std::set<std::string>{".aif", ".aiff", ".flac", ".mp3", ".ogg"}.contains(extension)) {
    throw InputError(options.output + ": only WAV files are written; name it .wav");
  }
  ModalDatabase database = load_database(options.database);
  if (database.listeners.empty()) throw InputError(options.database + ": has no listeners");
  const bool strings =
      !options.strike || options.instrument || (options.pedal && (database.has_bridge() || database.lute));
  if (strings && (!database.replay || options.instrument))
    database.bodies.empty() ? mount_strings(options, database) : mount_percussion(options, database);
  const bool drums = !database.bodies.empty() && !database.bodies.front().heads.empty();
  Performance score = options.midi ? read_midi_file(*options.midi, drums           ? Parts::kPercussion
                                                                   : database.lute ? Parts::kByChannel
                                                                                   : Parts::kPitched)
                                   : Performance{{}, kDefaultSeconds, {}};

  ProgressDisplay display;
  Player player = prepare_player(options, database, strings);
  if (options.pad)
    score = play_pad(options, playable_key(options,
                                           options.pad_key ? require_note("--pad-key", *options.pad_key)
                                                           : home_key(database),
                                           player));
  const Performance performance = choose_performance(options, score, player);
  WavWriter wav(options.output, static_cast<int>(player.channels()), options.rate_hz,
                options.pascals ? WavWriter::Scale::kPascals : WavWriter::Scale::kNormalised);
  std::size_t samples = 0;
  perform(player, performance, kHardestStrikeNs * options.velocity / 127, options.rate_hz,
          [&](std::span<const float> frames) {
            wav.append(frames);
            samples += frames.size();
            display.show("rendering seconds", samples / player.channels() / options.rate_hz,
                         static_cast<std::size_t>(performance.duration_s));
          });
  wav.finish();
  display.clear();
  fmt::print(
      "{}: {:.2f} s, {} channels at {} Hz, {}; {} body and {} string modes, rendered in {:.2f} s\n",
      options.output, performance.duration_s, player.channels(), options.rate_hz,
      wav.peak_pa() > 0 ? fmt::format("peak {:.1f} dB SPL", 20 * std::log10(wav.peak_pa() / 2e-5)) : "silent",
      player.body_modes(), player.string_modes(), display.elapsed_s());
}

}  // namespace chladni
