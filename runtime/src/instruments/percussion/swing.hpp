#pragma once

#include <optional>

#include "chladni/percussion.hpp"

namespace chladni {

/// A bell and its clapper as two pendulums. The bell is so much heavier that the clapper does not move it.
class Swing {
 public:
  Swing(const Voice& voice, const Stroke& stroke);

  struct Impact {
    int side = 1;  ///< +1 where the stroke is, and -1 opposite.
    double speed_m_s = 0;
  };

  /// A ringer raises the bell to this share of its full swing or, at 0, brings it to rest.
  void ring(double share) { target_rad_ = share * full_rad_; }
  /// After an impact the clapper stays against the bell until `rebound`.
  std::optional<Impact> advance(double time_s);
  void rebound(double speed_m_s);
  void stop();

  [[nodiscard]] bool is_moving() const { return target_rad_ > 0 || bell_.speed != 0 || bell_.angle != 0; }
  [[nodiscard]] double angle_rad(double ahead_s) const { return bell_.angle + ahead_s * bell_.speed; }

 private:
  struct Pendulum {
    double angle = 0;
    double speed = 0;
  };

  double full_rad_;
  double omega_;
  double pivot_m_;
  double length_m_;
  double reach_m_;        // From the clapper's pivot to where it meets the bell,
  double clearance_rad_;  // which is so far to either side of the axis.
  double target_rad_ = 0;
  Pendulum bell_;
  Pendulum clapper_;  // From the bell's axis.
  bool striking_ = false;
};

}  // namespace chladni
