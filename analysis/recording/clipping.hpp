// Distortion of the loud start of a strike, at the converter or in a microphone or an amplifier before it.
#pragma once

#include <cstddef>
#include <span>

namespace chladni {

/// The frame after the last at which a channel is cut off at exactly its extreme, or 0 if none is.
std::size_t end_of_clipping(std::span<const float> samples);

/// The frame after the last crest of a strike that is cut off flat, or 0 if none is. The tops may lie at any
/// level, hold noise, and slope as a later high-pass filter leaves them.
std::size_t end_of_cut_crests(std::span<const float> recorded);

/// The frame from which a soft saturation squeezes the crests by under 5%, or 0 if there is no sign of one.
std::size_t end_of_saturation(std::span<const float> recorded, double rate_hz);

}  // namespace chladni
