#include "exciters/hammer.hpp"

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
      step_m_(speed_m_s / rate_hz),
      previous_m_(-step_m_) {}

Reaction<double> Hammer::felt_reaction(double next_m) const {
  const double power = power_of(next_m, felt_.exponent);
  const double slope = next_m > 0 ? felt_.exponent * power / next_m : 0;
  const double change = next_m - previous_m_;
  // The quotient and its slope turn into their limits before rounding spoils them.
  const double elastic =
      std::abs(change) > 1e-8 * std::abs(next_m)
          ? (power * next_m - previous_power_ * previous_m_) / ((felt_.exponent + 1) * change)
          : power;
  const double elastic_slope =
      std::abs(change) > 1e-5 * std::abs(next_m) ? (power - elastic) / change : slope / 2;
  const double lag = felt_.relaxation_s * rate_hz_ / 2;
  const double force = elastic + lag * (power - previous_power_);
  if (!(force > 0)) return {};
  return {felt_.stiffness * force, felt_.stiffness * (elastic_slope + lag * slope)};
}

double Hammer::step(double target_m, double compliance_m_n) {
  assert(flying_);
  if (age_s_ == 0) position_m_ = target_m;
  const double free_m = position_m_ + step_m_ - target_m;
  const double both_m_n = compliance_m_n_ + compliance_m_n;
  // Far from the root, each step takes about two thirds off the felt's force. Two or three are usual.
  constexpr int kMostSteps = 100;
  const double force =
      solve_contacts<double, 1>({free_m}, {both_m_n}, kMostSteps,
                                [this](std::size_t, double next_m) { return felt_reaction(next_m); })[0];
  step_m_ -= compliance_m_n_ * force;
  position_m_ += step_m_;
  previous_m_ = compression_m_;
  previous_power_ = power_of(previous_m_, felt_.exponent);
  compression_m_ = free_m - both_m_n * force;
  age_s_ += 1 / rate_hz_;
  const bool clear = compression_m_ < 0 && previous_m_ < 0;
  flying_ = !clear || (age_s_ < kLongestFlightS && (step_m_ > 0 || compression_m_ > -kEscapeM));
  return force;
}

}  // namespace chladni
