// Solves the exchange between strings and body within a block.
//
// Each side has already worked out its block as if it were alone: the body its free motion, and the strings
// their force on a blocked bridge. With C the body's impulse response and S the strings', the bridge then
// moves as u = u_free + C * (force_blocked - S * u). That is linear and the same in every block, so it is
// solved once. The result is what stepping sample by sample would give.
#pragma once

#include "dsp/body_modes.hpp"
#include "dsp/kernels.hpp"
#include "strings/course.hpp"

namespace chladni {

/// The scheme conserves a discrete energy, which is positive, and so bounds the motion, if the gain around
/// the loop of strings and body at the Nyquist frequency is below 1. Where a light body would pass that, this
/// adds the least series compliance that restores it, and warns if that can be heard.
void ensure_stability(BodyModes& body, const std::vector<Course>& courses,
                      std::vector<std::string>& warnings);

class Coupling {
 public:
  Coupling(const BodyModes& body, const std::vector<Course>& courses);

  /// Adds the forces of the keys, [sample][key], to the forces on the ports, [sample][port].
  void add_to_ports(const float* key_forces, float* port_forces);

  /// The keys' displacement, [sample][key], from what each side would do alone, [sample][port].
  void solve(const float* free_displacement, const float* blocked_force, float* key_displacement);

 private:
  Kernels kernels_ = best_kernels();
  std::size_t ports_;
  TiledMatrix to_ports_;  // [key][port]
  TiledMatrix to_keys_;   // [port][key]
  TiledMatrix solution_;  // [lag, longest first][displacement, then force][port]
  Floats window_;         // Zeros for the samples before the block, then the block.
  Floats at_ports_;
};

}  // namespace chladni
