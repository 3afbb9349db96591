#pragma once

#include <optional>
#include <vector>

#include "readers/sound/sound_file.hpp"

namespace chladni {

/// A harmonic of the mains.
struct HumLine {
  int harmonic = 0;
  double frequency_hz = 0;  ///< Its mean.
  double drift_hz = 0;      ///< The furthest that it strays from that.
  double amplitude = 0;     ///< The root of the sum of the channels' squares.
};

struct Hum {
  std::vector<HumLine> lines;
  std::optional<Recording> rest;  ///< The recording without it, if there is any.
};

/// The hum of 50 or 60 Hz mains. Only what keeps its level is hum, so a mode at the same frequency stays in
/// the rest. None is found in under 0.8 s.
Hum separate_hum(const Recording& recording);

}  // namespace chladni
