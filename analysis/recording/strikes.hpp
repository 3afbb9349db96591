#pragma once

#include <cstddef>
#include <vector>

#include "analysis/recording/clipping.hpp"
#include "readers/sound/sound_file.hpp"

namespace chladni {

/// In frames of the recording.
struct Strike {
  std::size_t onset = 0;
  std::size_t free = 0;       ///< From here the body rings freely,
  std::size_t end = 0;        ///< until the next strike or the end of the file.
  double strength = 0;        ///< The energy that it brought, in arbitrary units.
  bool is_clipped = false;    ///< Then `free` lies after the clipping.
  bool is_saturated = false;  ///< Clipped softly, so that a little distortion is left after `free`.
  bool is_damped = false;     ///< Then `end` lies before the damping.
};

/// In order of time. A sound that is there from the first frame is one, unless it is a steady background.
std::vector<Strike> find_strikes(const Recording& recording);

/// Those that can be analysed, each cut to its undistorted ringing, and the best of them first.
struct UsableStrikes {
  std::vector<Strike> strikes;
  std::size_t count = 0;  ///< Of all that the recording holds.
};

/// Clipping is looked for in `recorded`, and all else in the same without its hum. Throws InputError if no
/// strike is usable.
UsableStrikes choose_strikes(const Recording& recorded, const Recording& recording);

/// The frame at which a damper or a fade cuts the ringing short, or `end`.
std::size_t end_of_ringing(const Recording& recording, std::size_t first, std::size_t end);

}  // namespace chladni
