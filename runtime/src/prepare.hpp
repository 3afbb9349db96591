#pragma once

#include <vector>

#include "body_modes.hpp"
#include "chladni/player.hpp"
#include "course.hpp"
#include "radiation_design.hpp"

namespace chladni {

/// An instrument worked out for one sample rate, in double precision.
struct Prepared {
  BodyModes body;  ///< Without its kernels.
  RadiationDesign radiation;
  std::vector<Course> courses;
};

/// Throws InputError for an impossible database or settings.
Prepared prepare(const ModalDatabase& database, const PlayerSettings& settings);

}  // namespace chladni
