#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "chladni/error.hpp"
#include "chladni/load.hpp"
#include "chladni/player.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/places.hpp"
#include "exporter/wav_writer.hpp"
#include "model/midi_file.hpp"
#include "model/mount.hpp"
#include "model/notes.hpp"
#include "model/read_piano.hpp"
#include "model/read_playing.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

constexpr double kDefaultSeconds = 4;
constexpr double kRingingOnSeconds = 3;
constexpr double kHardestStrikeNs = 0.01;
constexpr long kChunkFrames = 1024;

bool has_bridge(const ModalDatabase& database) {
  return std::ranges::any_of(database.ports, [](const Port& port) { return port.key != kNoKey; });
}

void mount_piano(const RenderOptions& options, ModalDatabase& database) {
  if (!has_bridge(database)) {
    throw InputError(options.database +
                     ": has nowhere to put strings; give the model a [[bridge]], or use --strike");
  }
  std::vector<std::string> warnings;
  if (options.instrument) {
    database.piano = read_instrument_file(*options.instrument, warnings);
  } else if (!database.piano) {
    database.piano = default_piano();
    warnings.push_back(options.database + ": has no instrument, so it is strung as a concert grand");
  }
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

Performance play_note(const RenderOptions& options, const std::string& name, const Player& player) {
  const std::optional<int> key = parse_note(name);
  if (!key)
    throw InputError(fmt::format("--note: \"{}\" is no note; write it as A3, C#4 or a MIDI number", name));
  if (!player.has_key(*key)) {
    throw InputError(fmt::format("{}: has no {} for {} (MIDI key {}) that can sound at {} Hz", options.database, player.string_modes() > 0 ? "strings" : "stroke", note_name(*key), *key, options.rate_hz));
  }
  return {{{0, {0, Event::Type::kKeyDown, *key, static_cast<float>(options.velocity) / 127}}},
          kDefaultSeconds,
          {}};
}

Performance play_midi(Performance performance, const std::string& file, const Player& player) {
  std::set<int> played;
  for (const TimedEvent& timed : performance.events) {
    if (timed.event.type == Event::Type::kKeyDown) played.insert(timed.event.key);
  }
  if (played.empty()) performance.warnings.push_back(file + ": has no notes to play");
  std::erase_if(played, [&player](int key) { return player.has_key(key); });
  if (!played.empty()) {
    performance.warnings.push_back(
        fmt::format("{}: the instrument has no {} for keys {}", file, player.string_modes() > 0 ? "strings" : "strokes", fmt::join(played, ", ")));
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

// Time zero of the file is the moment of the first blow, so it keeps the sound's travel time to each
// listener.
void record(Player& player, const Performance& performance, double impulse_ns, int rate_hz, WavWriter& wav,
            ProgressDisplay& display) {
  const long total = std::lround(performance.duration_s * rate_hz);
  const std::size_t channels = player.channels();
  std::vector<std::vector<float>> buffers(channels, std::vector<float>(kChunkFrames));
  std::vector<float*> outputs;
  outputs.reserve(channels);
  for (std::vector<float>& buffer : buffers) outputs.push_back(buffer.data());
  std::vector<float> force(kChunkFrames);
  force[0] = static_cast<float>(impulse_ns * rate_hz);
  const std::array<const float*, 1> forces{force.data()};

  std::span<const TimedEvent> waiting = performance.events;
  std::vector<Event> events;
  std::vector<float> frames(channels);
  for (long silent = 0; silent < std::min(player.frames_early(), total); ++silent) wav.append(frames);
  for (long start = 0; start + player.frames_early() < total; start += kChunkFrames) {
    for (events.clear(); !waiting.empty(); waiting = waiting.subspan(1)) {
      const double frame = std::round(waiting.front().time_s * rate_hz) - static_cast<double>(start);
      if (frame >= kChunkFrames) break;
      events.push_back(waiting.front().event);
      events.back().frame = static_cast<std::uint32_t>(frame);
    }
    player.process(outputs, kChunkFrames, events, forces);
    force[0] = 0;
    const long first = start + player.frames_early();
    frames.clear();
    for (long i = std::max(0L, -first); i < std::min(kChunkFrames, total - first); ++i) {
      for (const std::vector<float>& buffer : buffers) frames.push_back(buffer[i]);
    }
    wav.append(frames);
    display.show("rendering seconds", start / rate_hz, total / rate_hz);
  }
}

Player prepare_player(const RenderOptions& options, const ModalDatabase& database, bool strings) {
  PlayerSettings settings;
  settings.rate_hz = options.rate_hz;
  settings.strings = strings;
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
  for (const std::string& input :
       {options.database, options.midi.value_or(""), options.instrument.value_or("")}) {
    refuse_overwriting(input, options.output);
  }
  const std::string extension = lower_case(std::filesystem::path(options.output).extension().string());
  if (std::set<std::string>{".aif", ".aiff", ".flac", ".mp3", ".ogg"}.contains(extension)) {
    throw InputError(options.output + ": only WAV files are written; name it .wav");
  }
  ModalDatabase database = load_database(options.database);
  if (database.listeners.empty()) throw InputError(options.database + ": has no listeners");
  const bool strings = !options.strike || options.instrument || (options.pedal && has_bridge(database));
  if (strings) database.bodies.empty() ? mount_piano(options, database) : mount_percussion(options, database);
  const bool drums = !database.bodies.empty() && !database.bodies.front().heads.empty();
  const Performance score = options.midi ? read_midi_file(*options.midi, drums ? Parts::kPercussion : Parts::kPitched) : Performance{{}, kDefaultSeconds, {}};

  ProgressDisplay display;
  Player player = prepare_player(options, database, strings);
  const Performance performance = choose_performance(options, score, player);
  WavWriter wav(options.output, static_cast<int>(player.channels()), options.rate_hz,
                options.pascals ? WavWriter::Scale::kPascals : WavWriter::Scale::kNormalised);
  record(player, performance, kHardestStrikeNs * options.velocity / 127, options.rate_hz, wav, display);
  wav.finish();
  display.clear();
  fmt::print(
      "{}: {:.2f} s, {} channels at {} Hz, {}; {} body and {} string modes, rendered in {:.2f} s\n",
      options.output, performance.duration_s, player.channels(), options.rate_hz,
      wav.peak_pa() > 0 ? fmt::format("peak {:.1f} dB SPL", 20 * std::log10(wav.peak_pa() / 2e-5)) : "silent",
      player.body_modes(), player.string_modes(), display.elapsed_s());
}

}  // namespace chladni
