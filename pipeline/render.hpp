// From a database to sound.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/pad_hits.hpp"
#include "chladni/database.hpp"
#include "chladni/player.hpp"
#include "model/progress.hpp"
#include "readers/midi/midi_file.hpp"

namespace chladni {

/// The port of this name. Otherwise throws InputError that lists the points and, with `or_listener`, the
/// listeners.
std::size_t require_port(const ModalDatabase& database, const std::string& file, const std::string& name,
                         bool or_listener = false);

/// The MIDI key of an option's value. Throws InputError.
int require_note(const std::string& option, const std::string& name);

/// Takes whole frames, with the channels interleaved.
using FrameSink = std::function<void(std::span<const float>)>;

/// Time zero is the moment of the first blow, so the sound keeps its travel time to each listener. The
/// impulse strikes the first driven point.
void perform(Player& player, const Performance& performance, double impulse_ns, int rate_hz,
             const FrameSink& sink);

/// The same from a reset, for the first listener.
std::vector<float> first_channel(Player& player, const Performance& performance, double impulse_ns,
                                 int rate_hz);

/// As the flags of `chladni render`. Exactly one of `midi`, `note`, `strike` and `pad` is set.
struct RenderOptions {
  std::string database;
  std::string output;
  std::optional<std::string> midi;
  std::optional<std::string> note;
  std::optional<std::string> strike;
  std::optional<std::string> pad;
  std::optional<std::string> pad_key;
  std::string pad_centre;
  std::string pad_edge;
  std::optional<std::string> instrument;
  std::optional<double> seconds;
  int velocity = 80;
  int rate_hz = 48000;
  bool pedal = false;
  bool pascals = false;
  bool uncorrected = false;
};

/// A database and what to play on it, read and checked.
struct Rendering {
  RenderOptions options;
  Player player;
  Performance performance;  ///< With all the warnings.
  PadSettings pad{};
  std::vector<TimedHit> hits{};  ///< That were heard on the pad.
  bool has_level = true;         ///< False if the body's measurement leaves the pascals arbitrary.

  /// Plays it into the output file, and returns the peak pressure in pascals. To cancel, throw from
  /// `progress`, which leaves no file.
  double write(const Progress& progress = {});
};

/// Throws InputError.
Rendering prepare_rendering(const RenderOptions& options);

}  // namespace chladni
