#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "readers/sound/sound_file.hpp"

namespace chladni {

/// In frames of the recording.
struct Strike {
  std::size_t onset = 0;
  std::size_t free = 0;     ///< From here the body rings freely,
  std::size_t end = 0;      ///< until the next strike or the end of the file.
  double strength = 0;      ///< The energy that it brought, in arbitrary units.
  bool is_clipped = false;  ///< Then `free` lies after the clipping.
};

/// In order of time. A sound that is there from the first frame is one, unless it is a steady background.
std::vector<Strike> find_strikes(const Recording& recording);

/// The strike that is best analysed, cut to its undistorted ringing. Throws InputError if there is none.
Strike choose_strike(const Recording& recording, std::vector<std::string>& warnings);

/// The frame after the last at which a channel is cut off at its extreme, or 0 if none is.
std::size_t end_of_clipping(std::span<const float> samples);

/// The frame at which a damper or a fade cuts the ringing short, or `end`.
std::size_t end_of_ringing(const Recording& recording, std::size_t first, std::size_t end);

}  // namespace chladni
