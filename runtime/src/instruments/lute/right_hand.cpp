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
  if (doing_ == Doing::kNothing) return;
  const double reach_m = doing_ == Doing::kBowing ? wire.length_m() : wire.open_length_m();
  wire.shape_at(std::min(position_ * reach_m, wire.length_m() / 2), contact_m_, shape_);
  compliance_ = wire.compliance(shape_, shape_);
}

void RightHand::attack(const Attack& attack, const Wire& wire) {
  doing_ = attack.technique == kSlap ? Doing::kSlapping : Doing::kPlucking;
  ear_.forget();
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
  if (std::abs(std::exchange(meant_hz_, meant_hz) / meant_hz - 1) > 0.03) ear_.forget();
  if (bowing.force_n_s_kg == 0) {
    if (doing_ == Doing::kBowing) doing_ = Doing::kNothing;
    return;
  }
  stroke_ = {bowing.speed_m_s, bowing.force_n_s_kg * wire.impedance_kg_s()};
  if (doing_ == Doing::kBowing && position_ == bowing.position) return;
  if (std::exchange(doing_, Doing::kBowing) != Doing::kBowing) bow_.lift();
  position_ = bowing.position;
  contact_m_ = kHairM;
  aim(wire);
}

bool RightHand::touches(std::size_t plane) const {
  return doing_ == Doing::kPlucking || doing_ == (plane == kNormal ? Doing::kSlapping : Doing::kBowing);
}

double RightHand::pluck_force_n(std::size_t plane, double age, double free_m_s, const Wire& wire) const {
  const double hold = 1 - smooth_step((age - drawing_) / slipping_);
  const double dashpot = hold * smooth_step(4 * age / drawing_) * wire.impedance_kg_s();
  return (hold * smooth_step(age / drawing_) * force_n_[plane] - dashpot * free_m_s) /
         (1 + dashpot * compliance_ * wire.rate_hz());
}

void RightHand::act(std::size_t plane, std::size_t sample, Wire& wire) {
  const float free_m = wire.feel(plane, shape_);
  const double free_m_s = (free_m - before_m_) * wire.rate_hz();
  const double age = age_ + static_cast<double>(sample);
  double force_n = 0;
  if (doing_ == Doing::kBowing) {
    force_n =
        bow_.step(stroke_, free_m_s, compliance_ * wire.rate_hz(), wire.impedance_kg_s(), wire.rate_hz());
    ear_.listen(bow_.slips(), 1 / wire.rate_hz(), meant_hz_);
  } else if (doing_ == Doing::kPlucking) {
    force_n = pluck_force_n(plane, age, free_m_s, wire);
  } else if (age >= 0 && thumb_.is_flying()) {
    force_n = -thumb_.step(-free_m, compliance_);
  }
  wire.push(plane, shape_, static_cast<float>(force_n));
  before_m_ = free_m + compliance_ * static_cast<float>(force_n);
}

void RightHand::end_block() {
  age_ += kBlock;
  if (doing_ != Doing::kBowing && age_ > drawing_ + slipping_) doing_ = Doing::kNothing;
}

}  // namespace chladni
