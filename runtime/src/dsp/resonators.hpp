#pragma once

#include <cassert>

#include "dsp/layout.hpp"
#include "dsp/oscillator.hpp"

namespace chladni {

/// Added to a spring before dividing by it, since that of the padding is zero.
inline constexpr float kNoSpring = 1e-20F;

/// The bank behind every body and every string: modes that follow the recurrence of oscillator.hpp, padded to
/// whole groups. Each output hears the sum of of_d * d + of_v * v.
struct Resonators {
  explicit Resonators(std::size_t modes = 0, std::size_t outputs = 0)
      : active(round_up(modes, kGroup)), of_d(outputs * active), of_v(of_d) {}

  [[nodiscard]] std::size_t size() const { return d.size(); }

  void tune(std::size_t mode, const Oscillator& oscillator) {
    assert(mode < size() && oscillator.spring + 2 * oscillator.loss <= 4);  // The recurrence's stable range.
    spring[mode] = static_cast<float>(oscillator.spring);
    loss[mode] = static_cast<float>(oscillator.loss);
  }

  void set_tail(std::size_t output, std::size_t mode, const Tail& tail, double scale = 1) {
    assert(mode < size() && output * size() < of_d.size());
    of_d[output * size() + mode] = static_cast<float>(scale * tail.of_d);
    of_v[output * size() + mode] = static_cast<float>(scale * tail.of_v);
  }

  /// What the recurrence conserves without loss, for a unit input gain.
  [[nodiscard]] float twice_energy(std::size_t i) const {
    return v[i] * v[i] + spring[i] * d[i] * (d[i] - v[i]);
  }

  void stop(std::size_t first = 0) {
    for (Floats* state : {&d, &v}) std::fill_n(state->data() + first, active - first, 0);
  }

  /// Stops the modes from the top down, for as long as `is_faint(first, end)` says so of a group.
  template <typename Faint>
  void shed(Faint is_faint) {
    assert(active % kGroup == 0);
    for (; active > 0 && is_faint(active - kGroup, active); active -= kGroup) stop(active - kGroup);
  }

  std::size_t active;  ///< The modes from this one on are at rest, and may be skipped.
  Floats d = Floats(active), v = d, spring = d, loss = d;
  Floats of_d, of_v;  ///< [output][mode]
};

}  // namespace chladni
