#pragma once

#include <string>
#include <vector>

#include "analysis/recording/attack.hpp"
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
std::vector<LineGroup> group_lines(const PoleFit& fit, std::size_t length, double rate_hz);

/// Takes the noise of the blow itself out of the groups and out of `poles`, which are all that were found.
void leave_out_knock(std::vector<LineGroup>& groups, std::vector<Pole>& poles, const AttackStretch& attack,
                     std::size_t length);

/// Takes out tones that do not die away, such as mains hum. Throws InputError if the sound is one of those.
void leave_out_steady(std::vector<LineGroup>& groups, std::size_t length, double rate_hz,
                      std::vector<std::string>& warnings);

}  // namespace chladni
