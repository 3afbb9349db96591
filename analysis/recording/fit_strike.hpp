#pragma once

#include <optional>
#include <vector>

#include "analysis/recording/lines.hpp"
#include "analysis/recording/spectrum.hpp"
#include "analysis/recording/tone.hpp"

namespace chladni {

struct Band {
  double lowest_hz = 0;
  double highest_hz = 0;

  [[nodiscard]] bool holds(double hz) const { return hz >= lowest_hz && hz <= highest_hz; }
};

/// One strike's partials, before they are named, with what they were made from.
struct FittedStrike {
  Strike strike;
  Tone tone{};
  Timbre timbre{};
  std::vector<Pole> poles{};
  std::vector<LineGroup> groups{};
  std::vector<double> steady_hz{};
};

/// `hum` has been taken out of the recording. Empty if nothing stands out of the noise. Throws InputError if
/// the sound is a steady one.
std::optional<FittedStrike> fit_strike(const Recording& recording, const Strike& strike,
                                       const std::vector<HumLine>& hum, Band band);

/// An imitation of all that the partials lack, ascending.
std::vector<Ringing> diffuse_ringings(const Recording& recording, const FittedStrike& fitted, Band band);

}  // namespace chladni
