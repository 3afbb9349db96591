#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

namespace chladni {

/// A windowed sinc that is flat up to the highest mode and lets nothing fold back below it.
class Lowpass {
 public:
  explicit Lowpass(double rate_hz) : band_hz_(std::min(rate_hz, 48000.0)) {}

  [[nodiscard]] double reach_s() const { return kReach / band_hz_; }

  /// Per second.
  [[nodiscard]] double at(double time_s) const {
    using std::numbers::pi;
    const double x = pi * time_s * band_hz_;
    const double phase = x / kReach;
    if (std::abs(phase) >= pi) return 0;
    // Nuttall's four-term window.
    const double window = 0.355768 + 0.487396 * std::cos(phase) + 0.144232 * std::cos(2 * phase) +
                          0.012604 * std::cos(3 * phase);
    return band_hz_ * window * (x == 0 ? 1 : std::sin(x) / x);
  }

 private:
  static constexpr double kReach = 24;
  double band_hz_;
};

}  // namespace chladni
