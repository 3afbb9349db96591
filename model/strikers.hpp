// The contact laws of clappers, sticks, mallets and hands.
#pragma once

#include "chladni/percussion.hpp"
#include "chladni/revolution.hpp"
#include "model/playing.hpp"

namespace chladni {

/// A stroke with its mass, size, speed and contact filled in, against a body at `scale` times its size.
/// `position` runs from 0 at a head's centre to 1 at its rim.
Stroke make_stroke(const Striker& striker, const Revolution& body, double scale, double position);

}  // namespace chladni
