#include "instruments/lute/controls.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "chladni/lute.hpp"

namespace chladni {

void Controls::set(int controller, double value) {
  const int steps = static_cast<int>(std::lround(127 * value));
  const double from_middle = (steps - 64) / 64.0;
  switch (controller) {
    case 1:
      vibrato = value;
      break;
    case 2:
    case 11:
      speed = value;
      break;
    case 5:
      slide_s = 0.02 * std::pow(50, value);
      break;
    case 6:
      if (parameter == 0) wheel_semitones = steps;
      break;
    case 38:
      if (parameter == 0) wheel_semitones = std::floor(wheel_semitones) + std::min(steps, 99) / 100.0;
      break;
    case 65:
      slides = steps >= 64;
      break;
    case 68:
      legato = steps >= 64;
      break;
    case 70:
      technique = steps * kTechniques / 128;
      break;
    case 71:
      force = std::pow(16, from_middle);
      break;
    case 74:
      position = std::pow(3, -from_middle);
      break;
    case 75:
      angle_rad = value * std::numbers::pi / 2;
      break;
    case 98:
    case 99:
      parameter = -1;
      break;
    case 100:
      parameter = (parameter & ~127) | steps;
      break;
    case 101:
      parameter = steps << 7 | (parameter & 127);
      break;
    case 121:  // As MIDI's recommended practice has it, the sound controllers and the wheel's range stay.
      *this = {0, wheel_semitones, 0, 1, force, position, angle_rad, technique, false, false, slide_s};
      break;
    default:
      break;
  }
}

}  // namespace chladni
