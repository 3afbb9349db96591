#pragma once

#include <functional>
#include <span>
#include <vector>

#include "chladni/player.hpp"
#include "readers/midi/midi_file.hpp"

namespace chladni {

/// Takes whole frames, with the channels interleaved.
using FrameSink = std::function<void(std::span<const float>)>;

/// Time zero is the moment of the first blow, so the sound keeps its travel time to each listener. The
/// impulse strikes the first driven point.
void perform(Player& player, const Performance& performance, double impulse_ns, int rate_hz,
             const FrameSink& sink);

/// The same from a reset, for the first listener.
std::vector<float> first_channel(Player& player, const Performance& performance, double impulse_ns,
                                 int rate_hz);

}  // namespace chladni
