#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace chladni {

/// One sample of a second-order low-pass, as a state-variable filter. `warped` is tan(pi cutoff / rate), and
/// `damping` is 1 / Q.
template <typename Real>
Real step_lowpass(Real sample, Real warped, Real damping, std::array<Real, 2>& state) {
  const Real high = (sample - (damping + warped) * state[0] - state[1]) / (1 + warped * (damping + warped));
  const Real band = state[0] + warped * high;
  const Real low = state[1] + warped * band;
  state = {band + warped * high, low + warped * band};
  return low;
}

/// A windowed sinc that is flat up to the highest mode and lets nothing fold back below it.
class Lowpass {
 public:
  explicit Lowpass(double rate_hz) : band_hz_(std::min(rate_hz, 48000.0)) {}

  [[nodiscard]] double reach_s() const { return kReach / band_hz_; }

  /// Calls `visit(tap, weight)` for those of `count` taps at `rate_hz` that reach a time. The weight is per
  /// second.
  template <typename Visitor>
  void for_each_tap(double time_s, double rate_hz, std::size_t count, Visitor visit) const {
    for (std::size_t tap = static_cast<std::size_t>(std::max(0.0, (time_s - reach_s()) * rate_hz));
         tap < count && static_cast<double>(tap) <= (time_s + reach_s()) * rate_hz; ++tap)
      visit(tap, at(time_s - static_cast<double>(tap) / rate_hz));
  }

 private:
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

  static constexpr double kReach = 24;
  double band_hz_;
};

}  // namespace chladni
