// The description of a struck instrument: which key sends what against which body. All quantities are SI.
#pragma once

#include <string>
#include <vector>

namespace chladni {

/// In place of a body of revolution: all of the database's modes, struck at its ports.
inline constexpr int kWholeBody = -1;

/// One sounding copy of a body.
struct Voice {
  int body = 0;         ///< Among the database's bodies of revolution, or kWholeBody.
  int snares = 1;       ///< 0 throws a drum's snares off.
  double scale = 1;     ///< Of all its lengths.
  double offset_m = 0;  ///< Along y.

  // A bell that swings in the plane of x and z. Lengths are before scaling.
  double swing_rad = 0;         ///< The amplitude at full velocity; 0 for a fixed body.
  double pivot_z_m = 0;         ///< Where its axis meets the axle.
  double pendulum_m = 0;        ///< The simple pendulum that keeps time with it.
  double clapper_pivot_m = 0;   ///< From the axle towards the mouth.
  double clapper_length_m = 0;  ///< The simple pendulum that keeps time with the clapper.
};

/// A blow: a mass behind a nonlinear spring, F = stiffness * (c^exponent + relaxation * d(c^exponent)/dt).
struct Stroke {
  int low_key = 0;  ///< The MIDI keys that play it.
  int high_key = 127;
  int voice = 0;
  double r_m = 0;  ///< The place, before scaling.
  double z_m = 0;
  double angle_rad = 0;
  double radius_m = 0;  ///< Of the patch that it presses on a head; of a clapper's ball.
  double mass_kg = 0;
  double stiffness = 0;  ///< N/m^exponent
  double exponent = 1.5;
  double relaxation_s = 0;
  double speed_m_s = 0;  ///< At full velocity.
  int port = 0;  ///< Among the database's. On a voice of kWholeBody it is the place, for r, z and angle.
};

struct Percussion {
  std::string kind;  ///< "bell", "carillon", "peal", "drum", "kit" or "mallet", for display.
  std::vector<Voice> voices;
  std::vector<Stroke> strokes;
  /// A measured force at full velocity, which takes the place of every fixed body's striker; or empty.
  std::vector<float> force_n;
  double force_rate_hz = 48000;
};

}  // namespace chladni
