#include "instruments/lute/played_string.hpp"

#include <utility>

#include "instruments/lute/coil.hpp"

namespace chladni {
namespace {

// No string passes right over the middle of its magnet, so a pickup senses a little of the other plane.
constexpr float kSidewaysShare = 0.3F;

}  // namespace

PlayedString::PlayedString(const Lute& lute, const LuteString& string, double rate_hz)
    : wire_(string, rate_hz), frets_(lute.frets, lute.action_m), hand_(lute.width_m, lute.strength_n) {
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
    const auto before_m = [&](std::size_t plane) {
      return wire_.feel(plane, sensor.shape) - wire_.stride(plane, sensor.shape);
    };
    sensor.flux_m = flux_m(before_m(kNormal) + kSidewaysShare * before_m(kParallel),
                           static_cast<float>(sensor.pickup.gap_m));
  }
}

void PlayedString::obey(const Gesture& gesture) {
  Grip grip = gesture.grip;
  grip.under_bow = gesture.bowing.force_n_s_kg > 0;
  grip.bend += gesture.attack ? 0 : hand_.correction_semitones();
  if (grip != wire_.grip()) hold(grip);
  hand_.bow(gesture.bowing, wire_.pitch_hz() * std::exp2((gesture.grip.bend - grip.bend) / 12), wire_);
  if (gesture.attack) hand_.attack(*gesture.attack, wire_);
  if (gesture.landing_m_s != 0) wire_.land(gesture.landing_m_s);
  if (gesture.attack || gesture.landing_m_s != 0) frets_.rouse();
}

void PlayedString::play_plane(std::size_t plane, const Samples& bridge, Readings& out) {
  std::array<const Partials*, kMostReadings> shapes{&wire_.pull()};
  for (std::size_t i = 0; i < sensors_.size(); ++i) shapes[1 + i] = &sensors_[i].shape;
  const Shapes readings = std::span(shapes).first(1 + sensors_.size());
  const bool touched = hand_.touches(plane);
  const bool near = plane == kNormal && frets_.watch(wire_);
  if (!touched && !near) return wire_.swing(plane, bridge, readings, out.data());
  hand_.begin(plane, wire_);
  for (std::size_t n = 0; n < kBlock; ++n) {
    for (std::size_t i = 0; i < readings.size(); ++i) out[i][n] = wire_.feel(plane, *readings[i]);
    wire_.step(plane, bridge[n]);
    if (touched) hand_.act(plane, n, wire_);
    if (near) frets_.collide(wire_);
  }
}

void PlayedString::play(const Planes& bridge, Planes& forces, Fluxes& fluxes) {
  std::array<Readings, kPlanes> readings{};
  for (std::size_t plane = 0; plane < kPlanes; ++plane) {
    const float share = wire_.share(plane);
    Samples own = bridge[plane];
    for (float& displacement : own) displacement *= share;
    play_plane(plane, own, readings[plane]);
    for (std::size_t n = 0; n < kBlock; ++n)
      forces[plane][n] = share * (readings[plane][0][n] - wire_.stiffness() * own[n]);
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

void PlayedString::amend(const Planes& bridge, Planes& forces) {
  for (std::size_t plane = 0; plane < kPlanes; ++plane) {
    const float share = wire_.share(plane);
    Samples own = bridge[plane];
    for (float& displacement : own) displacement *= share;
    wire_.amend(plane, own, forces[plane]);
    for (std::size_t n = 0; n < kBlock; ++n)
      forces[plane][n] = share * (forces[plane][n] - wire_.stiffness() * own[n]);
  }
}

void PlayedString::reset() {
  wire_.silence();
  frets_.reset();
  hand_.reset();
  hold({});
}

}  // namespace chladni
