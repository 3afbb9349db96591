// The inner loops, compiled for every instruction set that Highway knows. All step a bank of Resonators.
//
// Its modes lie side by side in the vectors, except in a piano's panel, where each lane holds one key. No sum
// then runs across the lanes, which pays where there are many strings; runtime_bench compares the two.
#pragma once

#include <span>

#include "dsp/resonators.hpp"

namespace chladni {

/// For each of some places, a weight on every mode of a bank, padded and aligned as that is.
using Weights = std::span<const float* const>;
/// [output][sample]: sums that are still to be added up across their lanes.
using LaneSums = std::span<Tile* const>;

inline constexpr std::size_t kMostReadouts = 4;
inline constexpr std::size_t kLongitudinalModes = 5;
inline constexpr std::size_t kBins = 32;

struct BodyStep {
  const float* forces;  ///< [sample][port], with rows `force_stride` apart.
  LaneSums outputs;     ///< Gains what is heard after each step.
  std::size_t force_stride = 1;
  const TiledMatrix* input_weights = nullptr;  ///< [port][mode]. Null for one port with weights of 1.
  float* ahead = nullptr;                      ///< [sample][mode]: d through the next block if no force acts.
};

/// The modes and the weights are [partial][key].
struct PanelStep {
  const TileBlock* bridge;      ///< Displacement.
  const float* bridge_weights;  ///< The force on the bridge for a unit d.
  const TileBlock* force;       ///< Of the hammers; null if none touches.
  const float* input_weights;
  std::span<TileBlock> record;  ///< d before each step, for the first partials; a multiple of kInterleave.
  TileBlock* sum;               ///< Of bridge_weights * d before each step.
  TileBlock* sum_ahead;         ///< The same through the next block, if the bridge and the hammers rest.
};

/// The input of a string's partial is its spring times the displacement of the `bridge`.
struct Kernels {
  /// out[sample][column] = sum over the rows of in[sample * in_stride + row] * matrix(row, column). The
  /// padding of `out` may be left as it is.
  void (*combine)(const float* in, std::size_t in_stride, const TiledMatrix& matrix, float* out);
  /// Adds, by lane, the products of `taps` with the history from history[sample * stride] on.
  /// The number of taps is a multiple of kLanes.
  void (*convolve)(const float* history, std::size_t stride, std::span<const float> taps, TileBlock& sums);
  /// Adds the products of `count` pairs of spectra, which lie one after another, to `sum`. Each has kBins
  /// real parts and then as many imaginary ones.
  void (*multiply_spectra)(const float* first, const float* second, std::size_t count, float* sum);
  /// As `combine`, for one sample and a multiple of kGroup columns.
  void (*combine_one)(const float* in, const TiledMatrix& matrix, float* out);
  /// Of two arrays that are padded as a bank is, and whose products from `count` on are zero.
  float (*dot)(const float* a, const float* b, std::size_t count);

  /// One block under known forces.
  void (*step_body)(Resonators& bank, const BodyStep& step);
  /// One block on a moving bridge. Reads the sum of each set of weights times d before every step.
  void (*step_string)(Resonators& bank, const Samples& bridge, Weights weights, Samples* readouts);
  /// Adds what a further motion of the bridge would have done in that block, and gives its part of a readout.
  void (*superpose)(Resonators& bank, const Samples& bridge, const float* weights, Samples& readout);

  /// The first half of a sample in which something touches: a step without force, and the readouts after it.
  void (*step_free)(Resonators& bank, float bridge, Weights weights, float* readouts);
  /// The second half: adds each force, through its weights, to that step, and hears the result.
  void (*add_forces)(Resonators& bank, Weights weights, const float* forces, LaneSums outputs,
                     std::size_t sample);

  void (*step_panel)(Resonators& bank, const PanelStep& step);
  /// The sum of weights * d after each step of the coming block, if the bridge and the hammers rest.
  void (*read_panel_ahead)(Resonators& bank, const float* weights, TileBlock& readout);
  /// Longitudinal mode k of each key follows the products of its `partials` that are k apart. The tension is
  /// half the sum of their squares, plus what each mode has not followed.
  void (*step_stretch)(Resonators& bank, std::span<const TileBlock> partials, TileBlock& tension);
};

/// The kernels for the best instruction set of this processor.
Kernels best_kernels();

}  // namespace chladni
