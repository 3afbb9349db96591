#pragma once

#include "exciters/contact.hpp"

namespace chladni {

/// F = stiffness * (c^exponent + relaxation * d(c^exponent)/dt) at compression c, and never a pull.
struct Felt {
  double stiffness = 0;
  double exponent = 1;
  double relaxation_s = 0;
};

/// A mass behind felt, in free flight against any port: a piano's hammer, a ball, a stick or a thumb.
///
/// The force is the difference quotient of the felt's potential between the last and the next sample. It is
/// found implicitly, so the contact can only lose energy, however hard the felt or coarse the sampling.
class Hammer {
 public:
  Hammer() = default;
  /// It touches the target at the first step.
  Hammer(double mass_kg, const Felt& felt, double speed_m_s, double rate_hz);

  /// Whether it may still touch. After the rebound the action catches it.
  [[nodiscard]] bool is_flying() const { return flying_; }

  [[nodiscard]] double speed_m_s() const { return step_m_ * rate_hz_; }

  /// The force during this sample. The target will be at `target_m` + `compliance_m_n` * force at the next.
  double step(double target_m, double compliance_m_n);

 private:
  [[nodiscard]] Reaction<double> felt_reaction(double next_m) const;

  bool flying_ = false;
  Felt felt_;
  double rate_hz_ = 0;
  double compliance_m_n_ = 0;
  double age_s_ = 0;
  double position_m_ = 0;
  double step_m_ = 0;  // The distance covered in the last sample.
  double compression_m_ = 0;
  double previous_m_ = 0;      // The compression a sample ago,
  double previous_power_ = 0;  // and its power, or zero out of contact.
};

}  // namespace chladni
