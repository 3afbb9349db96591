#pragma once

#include "chladni/percussion.hpp"
#include "model/playing.hpp"

namespace chladni {

/// What a ball needs to know of the body that it strikes. A figure of 0 is not known.
struct StruckSurface {
  double mass_kg = 0;  ///< Of the body, which sets that of the usual ball.
  double contact_modulus_pa = 0;
};

/// The mass and the spring of a blow. A ball grows with the `scale` of a bell, and a hand changes with its
/// `position`, from 0 at the centre of a head to 1 at the rim.
Stroke make_stroke(const Striker& striker, const StruckSurface& surface, double scale, double position);

}  // namespace chladni
