#include "analysis/recording/lines.hpp"

#include <algorithm>

namespace chladni {

AttackStretch::AttackStretch(const Recording& recording, const Strike& strike)
    : recording_(recording), strike_(strike), frames_(static_cast<double>(strike.free - strike.onset)) {}

Pole AttackStretch::from_onset(Pole pole) const {
  constexpr double kMostNepers = 4;
  for (Complex& amplitude : pole.amplitude)
    amplitude *= std::polar(std::exp(std::min(pole.decay() * frames_, kMostNepers)), -pole.angle() * frames_);
  return pole;
}

// How much of the pole the attack holds: 1 if it rang from the onset.
double AttackStretch::presence(const Pole& pole) const {
  const Pole early = from_onset(pole);
  const Complex step = std::exp(pole.s);
  double shared = 0;
  double own = 1e-300;
  for (std::size_t channel = 0; channel < pole.amplitude.size(); ++channel) {
    Complex wave = early.amplitude[channel];
    for (std::size_t frame = strike_.onset; frame < strike_.free; ++frame, wave *= step) {
      shared += wave.real() * recording_.channels[channel][frame];
      own += wave.real() * wave.real();
    }
  }
  return shared / own;
}

bool AttackStretch::is_knock(const Pole& pole) const {
  return !strike_.is_clipped && pole.decay() * frames_ > 0.7 && presence(pole) < 0.5;
}

std::optional<Pole> AttackStretch::swell_of(const Pole& pole) const {
  // Over fewer than three periods, the other partials would blur the judgement.
  if (strike_.is_clipped || pole.angle() * frames_ < 6 * std::numbers::pi) return std::nullopt;
  const double rise = frames_ * (1 - std::max(0.0, presence(pole)));
  if (rise < 0.2 * frames_ || pole.angle() * rise < 5) return std::nullopt;
  Pole swell = from_onset(pole);
  swell.s -= 1 / rise;
  for (Complex& amplitude : swell.amplitude) amplitude = -amplitude;
  return swell;
}

}  // namespace chladni
