#include "instruments/percussion/swing.hpp"

#include <algorithm>
#include <cmath>

#include "chladni/database.hpp"

namespace chladni {

// Estimates: the clapper is three quarters as long as the stroke lies below the axle, and has 3 to 26 degrees
// of play. In a bell that swings only a little it hangs closer, or it would never strike.
Swing::Swing(const Voice& voice, const Stroke& stroke)
    : full_rad_(voice.swing_rad),
      omega_(std::sqrt(kGravity / (voice.scale * voice.pendulum_m))),
      pivot_m_(voice.scale * voice.clapper_pivot_m),
      length_m_(voice.scale * voice.clapper_length_m),
      reach_m_(voice.scale *
               std::max(0.5 * stroke.r_m + 1e-3, 0.75 * std::abs(voice.pivot_z_m - stroke.z_m))),
      clearance_rad_(
          std::min(std::clamp(std::atan2(voice.scale * stroke.r_m - stroke.radius_m, reach_m_), 0.05, 0.45),
                   0.45 * voice.swing_rad)) {}

std::optional<Swing::Impact> Swing::advance(double time_s) {
  // Slower than this, the clapper settles against the bell without a sound.
  constexpr double kSlowestBlowMS = 0.03;
  // Of critical damping, in the clapper's bearing.
  constexpr double kFriction = 0.05;
  // The ringer pulls with the motion while the swing is too small, and against it while it is too large.
  const double height = std::pow(bell_.speed / omega_, 2) / 2 + 1 - std::cos(bell_.angle);
  const double amplitude_rad = std::acos(std::max(-1.0, 1 - height));
  if (target_rad_ == 0 && amplitude_rad < 1e-3 && std::abs(clapper_.speed) < 1e-2 && !striking_) {
    stop();
    return std::nullopt;
  }
  const double torque = std::clamp(target_rad_ - amplitude_rad, -0.12, 0.3) *
                        std::clamp((bell_.speed / omega_ + 1e-4) / (0.2 * amplitude_rad + 1e-4), -1.0, 1.0);
  const double turning = omega_ * omega_ * (torque - std::sin(bell_.angle));
  bell_.speed += time_s * turning;
  bell_.angle += time_s * bell_.speed;
  if (striking_) return std::nullopt;

  const double acceleration =
      kGravity * std::sin(bell_.angle + clapper_.angle) +
      pivot_m_ * (turning * std::cos(clapper_.angle) + bell_.speed * bell_.speed * std::sin(clapper_.angle));
  clapper_.speed -= time_s * (acceleration / length_m_ + turning + 2 * kFriction * omega_ * clapper_.speed);
  clapper_.angle += time_s * clapper_.speed;
  if (std::abs(clapper_.angle) < clearance_rad_) return std::nullopt;
  const Impact impact{clapper_.angle > 0 ? 1 : -1, std::abs(clapper_.speed) * reach_m_};
  clapper_ = {impact.side * clearance_rad_, 0};
  striking_ = impact.speed_m_s > kSlowestBlowMS;
  return striking_ ? std::optional(impact) : std::nullopt;
}

void Swing::rebound(double speed_m_s) {
  if (!striking_) return;
  striking_ = false;
  clapper_.speed = -std::copysign(speed_m_s / reach_m_, clapper_.angle);
}

void Swing::stop() {
  target_rad_ = 0;
  bell_ = clapper_ = {};
  striking_ = false;
}

}  // namespace chladni
