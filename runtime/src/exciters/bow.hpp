#pragma once

namespace chladni {

/// Rosined hair on a string. The friction falls with the speed of sliding, and where the string could both
/// stick and slip it keeps to what it was doing (McIntyre and Woodhouse).
class Bow {
 public:
  struct Stroke {
    double speed_m_s = 0;
    double force_n = 0;
  };

  /// The force during one sample, on a string of this impedance whose velocity will be `free_m_s` +
  /// `mobility` * force.
  double step(const Stroke& stroke, double free_m_s, double mobility, double impedance_kg_s, double rate_hz);

  void lift() { twist_m_ = 0; }
  [[nodiscard]] long slips() const { return slips_; }

 private:
  double twist_m_ = 0;
  double sliding_m_s_ = 0;
  bool flying_back_ = false;
  long slips_ = 0;
};

}  // namespace chladni
