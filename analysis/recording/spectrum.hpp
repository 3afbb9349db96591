// A plain spectrum shows the pitch of a real note more surely than fitted poles do: a glide, a buzz or a room
// bends a partial's decay, but leaves its line standing.
#pragma once

#include <vector>

#include "analysis/recording/strikes.hpp"

namespace chladni {

struct SpectralLine {
  double frequency_hz = 0;
  double energy = 0;  ///< In arbitrary units.
};

using SpectralLines = std::vector<SpectralLine>;  ///< Ascending.

/// What the ringing of one strike sounds like.
struct Timbre {
  SpectralLines lines;        ///< Until it has fallen by 30 dB, or for about a second.
  SpectralLines early_lines;  ///< In the first quarter of that time.
  double lowest_hz = 0;       ///< The lowest of the strong lines, or 0 without any.
  double glide = 0;           ///< The share by which that line sinks as it dies away.
  double rattle = 0;          ///< The share of the energy after the blow that is a hiss, and dies away.
  bool dies_away = false;     ///< Its last third is over 1.5 dB weaker than its first.
};

/// `steady_hz` are tones of the background, which give no lines.
Timbre timbre_of(const Recording& recording, const Strike& strike, const std::vector<double>& steady_hz = {});

/// The strongest within a share of a frequency, or null.
const SpectralLine* strongest_near(const SpectralLines& lines, double frequency_hz, double share);

}  // namespace chladni
