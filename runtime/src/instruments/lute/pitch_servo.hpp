#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

namespace chladni {

/// A bowed string goes flat under a heavy bow and sharp by its stiffness, and its player corrects that by
/// ear. This stands in for the player, and times the slips.
class PitchServo {
 public:
  /// Takes the count of slips after each sample, and the pitch that is meant.
  void measure(long slips, double seconds, double pitch_hz) {
    constexpr double kReactionS = 0.04;
    constexpr double kWidestSemitones = 0.6;
    constexpr double kPeriodsAtOnce = 8;
    periods_ += seconds * pitch_hz;
    if (slips == last_) return;
    last_ = slips;
    if (periods_ < kPeriodsAtOnce - 0.5) return;
    // Anything further off is no Helmholtz motion, and has no pitch to correct.
    const double flat =
        std::exchange(periods_, 0) - static_cast<double>(slips - std::exchange(counted_, slips));
    if (std::abs(flat) > 0.55) return;
    const double span_s = kPeriodsAtOnce / pitch_hz;
    semitones_ =
        std::clamp(semitones_ + 12 / std::log(2) * flat / kPeriodsAtOnce * span_s / (kReactionS + span_s),
                   -kWidestSemitones, kWidestSemitones);
  }

  void reset() { semitones_ = 0; }
  [[nodiscard]] double semitones() const { return semitones_; }

 private:
  long last_ = 0;
  long counted_ = 0;
  double periods_ = 0;
  double semitones_ = 0;
};

}  // namespace chladni
