// Longitudinal modes and phantom partials.
//
// A string that swings is stretched by half the square of its slope. Longitudinal mode k is driven by the
// products of transverse partials k apart, at their sum frequencies, and the changing tension pulls on the
// bridge (Bank and Sujbert's feed-forward model). It does not act back on the transverse motion.
#pragma once

#include "dsp/kernels.hpp"
#include "strings/course.hpp"

namespace chladni {

/// For the sixteen keys of a panel. Keys without enough low partials, which is all but the bass, are left
/// out.
class Longitudinal {
 public:
  Longitudinal(std::span<const Course> courses, double rate_hz);

  /// Where the strings are to record their partials; empty if no key takes part.
  std::span<TileBlock> partials() { return partials_; }

  /// Adds the pull of the recorded block to the force on the bridge.
  void add_force(const Kernels& kernels, TileBlock& force);
  void reset() { bank_.stop(); }

 private:
  Resonators bank_{kLongitudinalModes * kLanes};  // [mode][key]
  Tile gain_{};
  std::vector<TileBlock> partials_;
};

}  // namespace chladni
