#include "instruments/lute/right_hand.hpp"

#include <utility>

namespace chladni {
namespace {

constexpr double kPickM = 0.002;
constexpr double kHairM = 0.008;

double smooth_step(double share) {
  const double x = std::clamp(share, 0.0, 1.0);
  return x * x * (3 - 2 * x);
}

}  // namespace

void RightHand::aim(const Wire& wire) {
  if (excitation_ == Excitation::kNothing) return;
  const double reach_m = excitation_ == Excitation::kBowing ? wire.length_m() : wire.open_length_m();
  wire.shape_at(std::min(position_ * reach_m, wire.length_m() / 2), contact_m_, shape_);
  input_weights_ = wire.input_weights(shape_);
  compliance_ = wire.under(shape_.data(), input_weights_.data());
}

void RightHand::attack(const Attack& attack, const Wire& wire) {
  excitation_ = attack.technique == kSlap ? Excitation::kSlapping : Excitation::kPlucking;
  servo_.reset();
  position_ = attack.position;
  contact_m_ = width_m_ > 0 ? width_m_ : attack.technique == kPick ? kPickM : 6 * kPickM;
  age_ = -static_cast<double>(attack.offset);
  aim(wire);
  const double effort = std::pow(attack.velocity, 1.5);
  if (attack.technique == kSlap) {
    // The knuckle of the thumb, with a little of the hand behind it.
    thumb_ = Hammer(0.02, {3e6, 1.5, 2e-5}, 0.35 * strength_n_ * std::sqrt(effort), wire.rate_hz());
    drawing_ = 0.004 * wire.rate_hz();  // By then the wrist has turned it away.
    slipping_ = 0;
    return;
  }
  const bool pops = attack.technique == kPop;
  force_n_ = {strength_n_ * effort * (pops ? 1.6 : -std::sin(attack.angle_rad)),
              strength_n_ * effort * (pops ? 0.5 : std::cos(attack.angle_rad))};
  drawing_ = std::clamp(1 / wire.pitch_hz(), 0.004, 0.012) * wire.rate_hz();
  // The string slides off at a speed that grows with the effort, so a harder pluck is a brighter one.
  slipping_ = contact_m_ / (pops ? 80 : 15 + 30 * effort) * wire.rate_hz();
}

void RightHand::bow(const Bowing& bowing, double meant_hz, const Wire& wire) {
  if (std::abs(std::exchange(meant_hz_, meant_hz) / meant_hz - 1) > 0.03) servo_.reset();
  if (bowing.force_n_s_kg == 0) {
    if (excitation_ == Excitation::kBowing) excitation_ = Excitation::kNothing;
    return;
  }
  stroke_ = {bowing.speed_m_s, bowing.force_n_s_kg * wire.impedance_kg_s()};
  if (excitation_ == Excitation::kBowing && position_ == bowing.position) return;
  if (std::exchange(excitation_, Excitation::kBowing) != Excitation::kBowing) bow_.lift();
  position_ = bowing.position;
  contact_m_ = kHairM;
  aim(wire);
}

bool RightHand::touches(std::size_t plane) const {
  return excitation_ == Excitation::kPlucking ||
         excitation_ == (plane == kNormal ? Excitation::kSlapping : Excitation::kBowing);
}

double RightHand::pluck_force_n(std::size_t plane, double age, double free_m_s, const Wire& wire) const {
  const double hold = 1 - smooth_step((age - drawing_) / slipping_);
  const double dashpot = hold * smooth_step(4 * age / drawing_) * wire.impedance_kg_s();
  return (hold * smooth_step(age / drawing_) * force_n_[plane] - dashpot * free_m_s) /
         (1 + dashpot * compliance_ * wire.rate_hz());
}

void RightHand::step(std::size_t plane, std::size_t sample, float bridge_m, Wire& wire) {
  assert(touches(plane));
  float free_m = 0;
  wire.step_free(plane, bridge_m, std::array<const float*, 1>{shape_.data()}, &free_m);
  const double free_m_s = (free_m - before_m_) * wire.rate_hz();
  const double age = age_ + static_cast<double>(sample);
  double force_n = 0;
  if (excitation_ == Excitation::kBowing) {
    force_n =
        bow_.step(stroke_, free_m_s, compliance_ * wire.rate_hz(), wire.impedance_kg_s(), wire.rate_hz());
    servo_.measure(bow_.slips(), 1 / wire.rate_hz(), meant_hz_);
  } else if (excitation_ == Excitation::kPlucking) {
    force_n = pluck_force_n(plane, age, free_m_s, wire);
  } else if (age >= 0 && thumb_.is_flying()) {
    force_n = -thumb_.step(-free_m, compliance_);
  }
  wire.add_force(plane, input_weights_, static_cast<float>(force_n));
  before_m_ = free_m + compliance_ * static_cast<float>(force_n);
}

void RightHand::end_block() {
  age_ += kBlock;
  if (excitation_ != Excitation::kBowing && age_ > drawing_ + slipping_) excitation_ = Excitation::kNothing;
}

}  // namespace chladni
