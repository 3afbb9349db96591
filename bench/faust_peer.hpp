#pragma once

#include <functional>

#include "bench/contender.hpp"

namespace chladni {

struct Peer {
  int modes = 0;
  std::function<void(float* input, float* output, int frames)> process;
};

/// Faust's bank, compiled for this very processor.
Peer make_faust_bank(int rate_hz);

/// The bank, ready to take its turns.
struct FaustContender {
  FaustContender() { input.fill(1); }
  FaustContender(const FaustContender&) = delete;

  /// The time that Faust would need for so many modes.
  [[nodiscard]] double seconds_per_frame(std::size_t modes) const {
    return turns.seconds_per_frame() / bank.modes * static_cast<double>(modes);
  }

  Peer bank = make_faust_bank(kRateHz);
  Buffer input{};
  Buffer output{};
  Contender turns{[this](int) { bank.process(input.data(), output.data(), kFrames); }};
};

}  // namespace chladni
