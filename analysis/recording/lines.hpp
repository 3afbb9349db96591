#pragma once

#include <vector>

#include "analysis/recording/find_poles.hpp"

namespace chladni {

/// The poles of one partial.
struct LineGroup {
  std::vector<Pole> poles;
  bool is_averaged = false;
};

/// Sorts poles into partials, ascending. A room, a compressor or a fade bends a decay, and poles then trace
/// its shape without being modes. Such a partial is averaged into one pole, or two if it beats, with its
/// energy, its mean frequency and its mean time.
std::vector<LineGroup> group_lines(const Tracing& tracing, std::size_t length, double rate_hz);

}  // namespace chladni
