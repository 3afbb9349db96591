// Tunings in the Scala formats: a scale (.scl) and its mapping to the keyboard (.kbm).
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace chladni {

/// Degrees 1 to n in cents above degree 0. The last is the interval at which the scale repeats.
using ScaleCents = std::vector<double>;

/// The default puts degree 0 on middle C, one degree a key, with A4 at 440 Hz.
struct KeyboardMap {
  int first_key = 0;
  int last_key = 127;
  int middle_key = 60;
  int reference_key = 69;
  double reference_hz = 440;
  int octave_degree = 0;                    ///< Between repeats of the pattern; 0 for the scale's own period.
  std::vector<std::optional<int>> degrees;  ///< The pattern; empty for one degree a key.
};

ScaleCents read_scala_scale(const std::filesystem::path& file);
KeyboardMap read_keyboard_map(const std::filesystem::path& file);

/// Empty for a key that the pattern leaves out. Keys outside the map's range are not retuned:
/// they keep equal temperament at 440 Hz.
std::optional<double> scala_pitch_hz(const ScaleCents& scale, const KeyboardMap& map, int key);

}  // namespace chladni
