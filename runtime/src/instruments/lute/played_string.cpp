#include "instruments/lute/played_string.hpp"

#include <utility>

#include "instruments/lute/coil.hpp"

namespace chladni {
namespace {

// No string passes right over the middle of its magnet, so a pickup senses a little of the other plane.
constexpr float kSidewaysShare = 0.3F;

}  // namespace

PlayedString::PlayedString(const Lute& lute, const LuteString& string, double rate_hz, bool corrected)
    : corrected_(corrected),
      wire_(string, rate_hz),
      frets_(lute.frets, lute.action_m),
      hand_(lute.width_m, lute.strength_n) {
  for (const Pickup& pickup : lute.pickups) sensors_.push_back({pickup});
  hold({});
}

void PlayedString::hold(const Grip& grip) {
  wire_.hold(grip);
  frets_.lay_out(wire_);
  hand_.aim(wire_);
  for (Sensor& sensor : sensors_) {
    // The last flux is taken anew, or the change of shape would be heard as a motion.
    wire_.shape_at(sensor.pickup.position_m, sensor.pickup.width_m, sensor.shape);
    sensor.flux_m = flux_m(wire_.displacement_m(kNormal, sensor.shape.data(), true) +
                               kSidewaysShare * wire_.displacement_m(kParallel, sensor.shape.data(), true),
                           static_cast<float>(sensor.pickup.gap_m));
  }
}

void PlayedString::follow(const Gesture& gesture) {
  Grip grip = gesture.grip;
  grip.under_bow = gesture.bowing.force_n_s_kg > 0;
  grip.bend += gesture.attack || !corrected_ ? 0 : hand_.correction_semitones();
  if (grip != wire_.grip()) hold(grip);
  hand_.bow(gesture.bowing, wire_.pitch_hz() * std::exp2((gesture.grip.bend - grip.bend) / 12), wire_);
  if (gesture.attack) hand_.attack(*gesture.attack, wire_);
  if (gesture.landing_m_s != 0) wire_.land(gesture.landing_m_s);
  if (gesture.attack || gesture.landing_m_s != 0) frets_.expect_contact();
}

void PlayedString::play_plane(std::size_t plane, const Samples& bridge, Readouts& out) {
  std::array<const float*, kMostReadouts> places{wire_.bridge_weights()};
  for (std::size_t i = 0; i < sensors_.size(); ++i) places[1 + i] = sensors_[i].shape.data();
  const Weights weights = std::span(places).first(1 + sensors_.size());
  const bool touched = hand_.touches(plane);
  const bool near = plane == kNormal && frets_.watch(wire_);
  if (!touched && !near) return wire_.step_string(plane, bridge, weights, out.data());
  hand_.begin(plane, wire_);
  for (std::size_t n = 0; n < kBlock; ++n) {
    for (std::size_t i = 0; i < weights.size(); ++i) out[i][n] = wire_.displacement_m(plane, weights[i]);
    touched ? hand_.step(plane, n, bridge[n], wire_) : wire_.step_free(plane, bridge[n], {}, nullptr);
    if (near) frets_.collide(wire_);
  }
}

void PlayedString::play(const Planes& bridge, Planes& readouts, Fluxes& fluxes) {
  std::array<Readouts, kPlanes> readings{};
  for (std::size_t plane = 0; plane < kPlanes; ++plane) {
    play_plane(plane, bridge[plane], readings[plane]);
    readouts[plane] = readings[plane][0];
  }
  hand_.end_block();
  for (std::size_t i = 0; i < sensors_.size(); ++i) {
    Samples flux{};
    for (std::size_t n = 0; n < kBlock; ++n)
      flux[n] = flux_m(readings[kNormal][1 + i][n] + kSidewaysShare * readings[kParallel][1 + i][n],
                       static_cast<float>(sensors_[i].pickup.gap_m));
    for (std::size_t n = 0; n < kBlock; ++n)
      fluxes[i][n] += flux[n] - std::exchange(sensors_[i].flux_m, flux[n]);
  }
}

void PlayedString::reset() {
  wire_.silence();
  frets_.reset();
  hand_.reset();
  hold({});
}

}  // namespace chladni
