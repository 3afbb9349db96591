#include "instruments/lute/controls.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "chladni/lute.hpp"

namespace chladni {
namespace {

constexpr double kWidestForce = 16;

}  // namespace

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
      force = std::pow(kWidestForce, from_middle);
      break;
    case 74:
      position = std::pow(3, -from_middle);
      break;
    case 75:
      angle_rad = value * std::numbers::pi / 2;
      break;
    case 121:  // As MIDI's recommended practice has it, the sound controllers stay.
      *this = {0, 0, 1, force, position, angle_rad, technique, false, false, slide_s};
      break;
    default:
      break;
  }
}

Controls Controls::under(const Controls& master) const {
  return {.wheel = wheel,
          .vibrato = std::max(vibrato, master.vibrato),
          .speed = speed * master.speed,
          .force = std::clamp(force * master.force, 1 / kWidestForce, kWidestForce),
          .position = position * master.position,
          .angle_rad = angle_rad ? angle_rad : master.angle_rad,
          .technique = technique ? technique : master.technique,
          .legato = legato || master.legato,
          .slides = slides || master.slides,
          .slide_s = slide_s ? slide_s : master.slide_s,
          .ringing = ringing || master.ringing,
          .palm = std::max(palm, master.palm)};
}

}  // namespace chladni
