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
  explicit Action(double rate_hz) : rate_hz_(rate_hz) {}

  /// The event's key and value must be in range.
  void apply(const Event& event);

  /// Lets a block pass, and says whether the dampers moved in it.
  bool step();
  void reset() { *this = Action(rate_hz_); }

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

  double rate_hz_;
  std::size_t blocks_ = 0;
  std::array<Key, kKeysInChannel> keys_{};
  float sustain_ = 0;
  float soft_ = 0;
  bool sostenuto_ = false;
};

}  // namespace chladni
