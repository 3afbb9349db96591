#pragma once

#include <vector>

#include "readers/toml/entry.hpp"

namespace chladni {

struct ForceSignal {
  std::vector<float> newtons;
  double rate_hz = 0;
};

/// A table of time and force or a sound file, as `"name"` or `{ file = "name", scale = newtons }`.
ForceSignal read_force_signal(const Entry& entry);

}  // namespace chladni
