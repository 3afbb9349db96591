#pragma once

#include <random>

namespace chladni {

/// From 0 up to 1, and the same on every platform: the standard fixes this generator's output, but not that
/// of its distributions.
inline double uniform(std::mt19937& generator) { return static_cast<double>(generator()) / 4294967296.0; }

}  // namespace chladni
