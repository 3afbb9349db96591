#pragma once

#include <vector>

#include "chladni/player.hpp"
#include "dsp/body_modes.hpp"
#include "dsp/radiation_design.hpp"
#include "strings/course.hpp"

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
