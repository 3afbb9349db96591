#include "exciters/bow.hpp"

#include <cmath>

#include "chladni/lute.hpp"

namespace chladni {

double Bow::step(const Stroke& stroke, double free_m_s, double mobility, double impedance_kg_s,
                 double rate_hz) {
  // The sliding speed at which the friction has fallen half way.
  constexpr double kKneeMS = 0.04;
  // The string also rolls under the hair, which yields too. That soaks up the ripples between bow and bridge.
  // It is a dashpot of this many string impedances, beside a spring that takes over after this time.
  constexpr double kTwistImpedances = 4;
  constexpr double kTwistS = 2e-4;
  const double dashpot = kTwistImpedances * impedance_kg_s;
  const double spring = dashpot / kTwistS;
  const double twist_mobility = 1 / (dashpot + spring / rate_hz);
  const double lag_m_s = stroke.speed_m_s - free_m_s + twist_mobility * spring * twist_m_;
  const double grip_m_s = (mobility + twist_mobility) * stroke.force_n;
  // The line of the string's response meets the friction curve where this quadratic in the sliding speed is
  // zero.
  const double excess = std::abs(lag_m_s) - kSlidingFriction * grip_m_s;
  const double square =
      std::pow(excess + kKneeMS, 2) - 4 * kKneeMS * (kStaticFriction - kSlidingFriction) * grip_m_s;
  const double root = square >= 0 ? (excess - kKneeMS + std::sqrt(square)) / 2 : 0;
  const bool slides =
      root > 0 && (sliding_m_s_ * lag_m_s > 0 || std::abs(lag_m_s) > kStaticFriction * grip_m_s);
  sliding_m_s_ = slides ? std::copysign(root, lag_m_s) : 0;
  const double force_n = (lag_m_s - sliding_m_s_) / (mobility + twist_mobility);
  twist_m_ += twist_mobility * (force_n - spring * twist_m_) / rate_hz;
  if (!flying_back_ && sliding_m_s_ > 2 * stroke.speed_m_s) {
    flying_back_ = true;
    ++slips_;
  }
  flying_back_ = flying_back_ && slides;
  return force_n;
}

}  // namespace chladni
