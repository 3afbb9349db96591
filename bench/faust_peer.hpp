#pragma once

#include <functional>

namespace chladni {

struct Peer {
  int modes = 0;
  std::function<void(float* input, float* output, int frames)> process;
};

/// Faust's bank, compiled for this very processor.
Peer make_faust_bank(int rate_hz);

}  // namespace chladni
