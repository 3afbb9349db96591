#include "model/playing.hpp"

#include <array>
#include <cmath>

namespace chladni {
namespace {

using Kind = Striker::Kind;

struct Ball {
  double density;
  double contact_modulus_pa;  // E / (1 - nu^2)
  double restitution;         // Against a rigid wall, at 1 m/s.
  double mass_share;          // Of the bell's.
};

// Iron, bronze, hardwood across its grain, and iron in a leather muffle. The last two columns are estimates.
constexpr std::array<Ball, 4> kBalls{{{7700, 220e9, 0.85, 0.025},
                                      {8600, 118e9, 0.85, 0.025},
                                      {750, 1.5e9, 0.6, 0.01},
                                      {7700, 0.5e9, 0.4, 0.025}}};

struct Beater {
  double mass_kg;
  double radius_m;
  double stiffness;
  double exponent;
  double restitution;
  double speed_m_s;
};

// A stick, a felt mallet and a hand, with the masses that are felt at the tip. All are estimates.
constexpr std::array<Beater, 3> kBeaters{
    {{0.015, 0.005, 3e7, 1.5, 0.8, 8}, {0.028, 0.015, 1.6e8, 2.5, 0.6, 5}, {0.08, 0.025, 1.5e6, 2, 0.55, 4}}};

// The relaxation time that loses about the right share of the speed in a rebound at 1 m/s.
double relaxation_s(const Stroke& stroke, double restitution) {
  const double deepest_m =
      std::pow((stroke.exponent + 1) * stroke.mass_kg / (2 * stroke.stiffness), 1 / (stroke.exponent + 1));
  return 0.63 * deepest_m * (1 - restitution) / restitution;
}

Stroke clapper(const Striker& striker, const StruckSurface& body, double scale) {
  const Ball& ball = kBalls.at(static_cast<std::size_t>(striker.kind));
  Stroke stroke;
  // Founders give small bells heavier clappers than their size suggests, so that they can be heard.
  const double usual_kg = body.mass_kg > 0 ? ball.mass_share * body.mass_kg : kBeaters.front().mass_kg;
  stroke.mass_kg = striker.mass_kg.value_or(usual_kg) * std::pow(scale, 2.5);
  stroke.radius_m =
      striker.radius_m ? *striker.radius_m * scale : std::cbrt(3 * stroke.mass_kg / (4 * pi * ball.density));
  const double yield =
      1 / ball.contact_modulus_pa + (body.contact_modulus_pa > 0 ? 1 / body.contact_modulus_pa : 0);
  stroke.stiffness = striker.hardness * 4 / 3 * std::sqrt(stroke.radius_m) / yield;
  stroke.relaxation_s = relaxation_s(stroke, ball.restitution);
  stroke.speed_m_s = striker.speed_m_s.value_or(0.6);
  return stroke;
}

}  // namespace

Stroke make_stroke(const Striker& striker, const StruckSurface& body, double scale, double position) {
  if (striker.kind < Kind::kStick) return clapper(striker, body, scale);
  const Beater& beater = kBeaters.at(static_cast<std::size_t>(striker.kind) - kBalls.size());
  // Towards the rim the palm gives way to the fingers, which are smaller, lighter and harder (Szalontai
  // 2012).
  const double fingers = striker.kind == Kind::kHand ? std::pow(position, 6) / 2 : 0;
  Stroke stroke;
  stroke.mass_kg = striker.mass_kg.value_or(beater.mass_kg * (1 - fingers));
  stroke.radius_m = striker.radius_m.value_or(beater.radius_m * (1 - fingers));
  stroke.stiffness = striker.hardness * beater.stiffness * (1 + fingers);
  stroke.exponent = beater.exponent;
  stroke.relaxation_s = relaxation_s(stroke, beater.restitution);
  stroke.speed_m_s = striker.speed_m_s.value_or(beater.speed_m_s);
  return stroke;
}

}  // namespace chladni
