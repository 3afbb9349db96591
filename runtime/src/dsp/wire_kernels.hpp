// The inner loops of a string whose partials lie side by side in the vectors. A lute has too few strings to
// give each a lane, as a piano does.
#pragma once

#include <span>

#include "dsp/layout.hpp"

namespace chladni {

inline constexpr std::size_t kMostPartials = 128;
inline constexpr std::size_t kPartialsInGroup = 32;
inline constexpr std::size_t kMostReadings = 4;

struct alignas(alignof(Tile)) Partials : std::array<float, kMostPartials> {};
using Samples = std::array<float, kBlock>;

/// The partials of one plane, which follow the recurrence of oscillator.hpp with an input of spring * bridge.
struct Swinging {
  Partials d{};
  Partials v{};
  Partials spring{};
  Partials loss{};
  std::size_t count = 0;  ///< A multiple of kPartialsInGroup.
};

using Shapes = std::span<const Partials* const>;

struct WireKernels {
  /// One block. Gives the sum of each shape times d before every step.
  void (*swing)(Swinging& plane, const Samples& bridge, Shapes readings, Samples* out);
  /// Adds what a further motion of the bridge would have done in that block, and gives its part of the
  /// reading.
  void (*amend)(Swinging& plane, const Samples& bridge, const Partials& reading, Samples& out);
  /// One sample.
  void (*step)(Swinging& plane, float bridge);
  /// Adds an input of force * shape * mobility to the last step.
  void (*push)(Swinging& plane, const Partials& shape, const Partials& mobility, float force);
  float (*dot)(const Partials& shape, const Partials& values, std::size_t count);
};

WireKernels best_wire_kernels();

}  // namespace chladni
