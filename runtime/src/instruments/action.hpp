#pragma once

#include <array>
#include <cstddef>

#include "chladni/event.hpp"

namespace chladni {

/// The speed of the hammer for a key velocity from 0 to 1. For a hammer of 9 g it is about 0.5 m/s at piano,
/// 1.7 at mezzo-forte and 5.5 at the most. The same finger throws a lighter one faster.
double hammer_speed_m_s(double velocity, double mass_kg);

/// Keys and pedals, and where they put the dampers.
class Action {
 public:
  static constexpr std::size_t kKeys = 128;

  /// The event's key and value must be in range.
  void apply(const Event& event);

  /// Lets the dampers move for a time.
  void advance(double seconds);

  /// How firmly a key's damper lies on its strings, from 0 to 1.
  [[nodiscard]] float damper(int key) const { return keys_[key].contact; }
  [[nodiscard]] double soft_pedal() const { return soft_; }

 private:
  struct Key {
    bool down = false;
    bool caught = false;  // By the sostenuto pedal.
    float fall_s = 0.02F;
    float contact = 1;
  };

  std::array<Key, kKeys> keys_{};
  float sustain_ = 0;
  float soft_ = 0;
  bool sostenuto_ = false;
};

}  // namespace chladni
