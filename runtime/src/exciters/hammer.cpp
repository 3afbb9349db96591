#include "exciters/hammer.hpp"

#include <algorithm>
#include <cmath>

namespace chladni {
namespace {

// The hammer is out of reach this far from the string or, out of contact, this long after the blow.
constexpr double kEscapeM = 2e-3;
constexpr double kLongestFlightS = 0.02;

double power_of(double compression_m, double exponent) {
  return compression_m > 0 ? std::pow(compression_m, exponent) : 0;
}

}  // namespace

Hammer::Hammer(double mass_kg, const Felt& felt, double speed_m_s, double rate_hz)
    : flying_(true),
      felt_(felt),
      rate_hz_(rate_hz),
      compliance_m_n_(1 / (mass_kg * rate_hz * rate_hz)),
      stride_m_(speed_m_s / rate_hz),
      previous_m_(-stride_m_) {}

double Hammer::felt_force(double next_m) const {
  const double power = power_of(next_m, felt_.exponent);
  const double change = next_m - previous_m_;
  const double elastic =
      std::abs(change) > 1e-8 * std::abs(next_m)
          ? (power * next_m - previous_power_ * previous_m_) / ((felt_.exponent + 1) * change)
          : power;
  return std::max(
      0.0, felt_.stiffness * (elastic + felt_.relaxation_s * rate_hz_ / 2 * (power - previous_power_)));
}

double Hammer::step(double target_m, double compliance_m_n) {
  if (age_s_ == 0) position_m_ = target_m;
  const double unhindered_m = position_m_ + stride_m_ - target_m;
  const double yield_m_n = compliance_m_n_ + compliance_m_n;

  // force - felt_force(unhindered - yield * force) rises with the force, and changes sign in [low, high].
  // The Illinois variant of regula falsi closes in on its root from both sides.
  constexpr int kMostIterations = 40;
  double low = 0;
  double high = felt_force(unhindered_m);
  double force = high;
  double at_low = -high;
  double at_high = high > 0 ? high - felt_force(unhindered_m - yield_m_n * high) : 0;
  for (int iteration = 0, last_side = 0; iteration < kMostIterations && at_high > 0; ++iteration) {
    force = (low * at_high - high * at_low) / (at_high - at_low);
    const double excess = force - felt_force(unhindered_m - yield_m_n * force);
    if (std::abs(excess) <= 1e-7 * force) break;
    const int side = excess > 0 ? 1 : -1;
    (side > 0 ? high : low) = force;
    (side > 0 ? at_high : at_low) = excess;
    if (side == last_side) (side > 0 ? at_low : at_high) /= 2;
    last_side = side;
  }

  stride_m_ -= compliance_m_n_ * force;
  position_m_ += stride_m_;
  previous_m_ = compression_m_;
  previous_power_ = power_of(previous_m_, felt_.exponent);
  compression_m_ = unhindered_m - yield_m_n * force;
  age_s_ += 1 / rate_hz_;
  const bool clear = compression_m_ < 0 && previous_m_ < 0;
  flying_ = !clear || (age_s_ < kLongestFlightS && (stride_m_ > 0 || compression_m_ > -kEscapeM));
  return force;
}

}  // namespace chladni
