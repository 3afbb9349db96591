#include "instruments/action.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "dsp/layout.hpp"

namespace chladni {
namespace {

// The sustain pedal starts to lift the dampers at one depth and has them clear at the other.
constexpr float kPedalTakesUp = 0.2F;
constexpr float kPedalClears = 0.7F;

// From a key let go gently to one let fly.
float damper_fall_s(float release_velocity) { return 0.12F * std::pow(0.03F, release_velocity); }

}  // namespace

double hammer_speed_m_s(double velocity, double mass_kg) {
  // The same work goes into the hammer and into the shank and levers, which add about this much to its mass.
  constexpr double kActionKg = 0.002;
  return (0.05 + 5.45 * std::pow(velocity, 1.75)) * std::sqrt((0.009 + kActionKg) / (mass_kg + kActionKg));
}

void Action::apply(const Event& event) {
  assert(event.key >= 0 && event.key < kKeysInChannel && event.value >= 0 && event.value <= 1);
  switch (event.type) {
    case Event::Type::kKeyDown:
      keys_[event.key].down = true;
      keys_[event.key].contact = 0;
      break;
    case Event::Type::kKeyUp:
      keys_[event.key].down = false;
      keys_[event.key].fall_s = damper_fall_s(event.value);
      break;
    case Event::Type::kAllKeysUp:
      for (Key& key : keys_) key.down = false;
      break;
    case Event::Type::kSustain:
      sustain_ = event.value;
      break;
    case Event::Type::kSoft:
      soft_ = event.value;
      break;
    case Event::Type::kPedalsUp:
      sustain_ = soft_ = 0;
      sostenuto_ = false;
      break;
    case Event::Type::kSostenuto:
      // The rod catches every damper that is up as it turns, whatever lifted it.
      if (!sostenuto_) {
        for (Key& key : keys_) key.caught = key.down || sustain_ >= kPedalClears;
      }
      sostenuto_ = event.value >= 0.5F;
      break;
    default:
      break;
  }
}

bool Action::step() {
  // Moving a damper rewrites its panel, and half a millisecond is soon enough.
  constexpr std::size_t kBlocksBetweenMoves = 4;
  if (blocks_++ % kBlocksBetweenMoves != 0) return false;
  const double seconds = kBlocksBetweenMoves * kBlock / rate_hz_;
  // Felt that only grazes a string damps it little, which leaves room for half-pedalling.
  const float depth = std::clamp((kPedalClears - sustain_) / (kPedalClears - kPedalTakesUp), 0.0F, 1.0F);
  for (Key& key : keys_) {
    const float rest = key.down || (sostenuto_ && key.caught) ? 0 : depth * depth * depth;
    key.contact = std::min(rest, key.contact + static_cast<float>(seconds) / key.fall_s);
  }
  return true;
}

}  // namespace chladni
