// From a database to a sound file.
#pragma once

#include <optional>
#include <string>

#include "analysis/pad_hits.hpp"
#include "model/progress.hpp"
#include "pipeline/perform.hpp"

namespace chladni {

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

  /// Plays it into the output file, and returns the peak pressure in pascals. To cancel, throw from
  /// `progress`, which leaves no file.
  double write(const Progress& progress = {});
};

/// Throws InputError.
Rendering prepare_rendering(const RenderOptions& options);

}  // namespace chladni
