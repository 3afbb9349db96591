// A pad trigger over whole recordings.
#pragma once

#include <string>
#include <vector>

#include "chladni/pad_trigger.hpp"
#include "readers/sound/sound_file.hpp"

namespace chladni {

struct TimedHit {
  double time_s = 0;  ///< Of its beginning.
  PadHit hit;
};

/// Of the first channel. The threshold lies 36 dB under the peak but clear of the noise, and the hardest hit
/// has full velocity; the rest of the settings is as given.
std::vector<TimedHit> hear_hits(const Recording& recording, PadSettings settings);

/// The band and the tones that best tell some hits in the centre from some at the edge. Throws InputError.
PadSettings learn_pad(const std::string& centre_file, const std::string& edge_file,
                      std::vector<std::string>& warnings);

}  // namespace chladni
