#pragma once

#include "exciters/bow.hpp"
#include "exciters/hammer.hpp"
#include "instruments/lute/pitch_servo.hpp"
#include "strings/wire.hpp"

namespace chladni {

/// A pluck or a slap.
struct Attack {
  int technique = kFinger;
  double velocity = 0;
  double position = 0;  ///< From the bridge, over the open length.
  double angle_rad = 0;
  std::size_t offset = 0;  ///< Within the coming block.
};

struct Bowing {
  double speed_m_s = 0;
  double force_n_s_kg = 0;  ///< Over the string's impedance; 0 off the string.
  double position = 0;      ///< From the bridge, over the sounding length.
};

/// Whatever sets one string going.
///
/// A finger or a pick draws the string aside against a dashpot, which stops what was ringing, and then slips
/// off. A slapping thumb is a hammer.
class RightHand {
 public:
  RightHand(double width_m, double strength_n) : width_m_(width_m), strength_n_(strength_n) {}

  void attack(const Attack& attack, const Wire& wire);
  void bow(const Bowing& bowing, double meant_hz, const Wire& wire);
  /// Follows a change of grip.
  void aim(const Wire& wire);

  /// Whether it acts on a plane in the coming block. If so, `begin` that block, and let it `step` the wire.
  [[nodiscard]] bool touches(std::size_t plane) const;
  void begin(std::size_t plane, const Wire& wire) { before_m_ = wire.displacement_m(plane, shape_.data()); }
  void step(std::size_t plane, std::size_t sample, float bridge_m, Wire& wire);
  void end_block();

  void reset() { *this = {width_m_, strength_n_}; }
  /// What the left hand should add to be in tune under the bow.
  [[nodiscard]] double correction_semitones() const { return servo_.semitones(); }
  [[nodiscard]] long slips() const { return bow_.slips(); }

 private:
  enum class Excitation { kNothing, kPlucking, kSlapping, kBowing };

  [[nodiscard]] double pluck_force_n(std::size_t plane, double age, double free_m_s, const Wire& wire) const;

  double width_m_;
  double strength_n_;
  Excitation excitation_ = Excitation::kNothing;
  double position_ = 0;
  double contact_m_ = 0;
  Partials shape_{};
  Partials input_weights_{};
  float compliance_ = 0;
  float before_m_ = 0;
  double age_ = 0;  // In samples at the start of the block, as are the next two.
  double drawing_ = 0;
  double slipping_ = 0;
  std::array<double, kPlanes> force_n_{};
  Hammer thumb_;
  Bow bow_;
  Bow::Stroke stroke_;
  PitchServo servo_;
  double meant_hz_ = 0;
};

}  // namespace chladni
