// The inner loops. Each computes one block, and is compiled for every instruction set that Highway knows.
#pragma once

#include <cstddef>
#include <span>

#include "dsp/layout.hpp"

namespace chladni {

/// Sixteen modes, which follow the recurrence of oscillator.hpp.
struct ModeTile {
  Tile d{};
  Tile v{};
  Tile spring{};
  Tile loss{};
};

/// What the recurrence conserves without loss, for a unit input gain.
inline float twice_energy(const ModeTile& tile, std::size_t lane) {
  return tile.v[lane] * tile.v[lane] + tile.spring[lane] * tile.d[lane] * (tile.d[lane] - tile.v[lane]);
}

/// What one listener hears of a tile of modes.
struct TailTile {
  Tile of_d{};
  Tile of_v{};
};

struct BodyStep {
  std::span<ModeTile> modes;  ///< A multiple of kInterleave.
  const TiledMatrix* gains;   ///< [port][mode]. Null for one port with a gain of 1.
  const float* forces;        ///< [sample][port], with rows `force_stride` apart.
  std::size_t force_stride;
  const TailTile* tails;  ///< [listener][tile], with rows `tail_stride` apart.
  std::size_t tail_stride;
  /// [listener][sample]: gains the sums over the tiles after each step, to be added up by lane.
  std::span<Tile* const> pressures;
  float* ahead;  ///< [sample][mode]: d through the next block if no force acts. May be null.
};

/// The second half of one sample of a body that something touches.
struct TouchStep {
  std::span<ModeTile> modes;            ///< A multiple of kInterleave.
  std::span<const Tile* const> shapes;  ///< [contact][tile]
  const float* forces;                  ///< [contact]
  const TailTile* tails;                ///< As in BodyStep, as are the next two.
  std::size_t tail_stride;
  std::span<Tile* const> pressures;
  std::size_t sample;
};

/// One partial of a string on each of sixteen keys. Its input is spring * (the bridge's displacement).
struct StringRow {
  ModeTile mode;
  Tile pull{};  ///< The force on the bridge for a unit d.
};

struct HammerRow {
  Tile push{};  ///< The input for a unit force of the hammer.
  Tile feel{};  ///< The displacement under the hammer for a unit d.
};

struct StringStep {
  std::span<StringRow> rows;  ///< A multiple of kInterleave.
  const TileBlock* bridge;    ///< Displacement.
  const HammerRow* hammer_rows;
  const TileBlock* hammer_force;  ///< Null if no hammer touches.
  std::span<TileBlock> record;    ///< d before each step, for the first rows; a multiple of kInterleave.
  TileBlock* pull;                ///< The sum of pull * d before each step.
  TileBlock* pull_ahead;          ///< The same through the next block, if the bridge and the hammers rest.
};

inline constexpr std::size_t kLongitudinalModes = 5;

/// The longitudinal modes of sixteen keys.
struct StretchStep {
  std::span<const TileBlock> partials;            ///< d of partials 1, 2, ...; more than kLongitudinalModes.
  std::span<ModeTile, kLongitudinalModes> modes;  ///< Mode k follows the products of partials k apart.
  TileBlock* tension;  ///< Half the sum of d^2, plus what each mode has not followed.
};

struct Kernels {
  /// out[sample][column] = sum over the rows of in[sample * in_stride + row] * matrix(row, column). The
  /// padding of `out` may be left as it is.
  void (*combine)(const float* in, std::size_t in_stride, const TiledMatrix& matrix, float* out);
  /// Adds, by lane, the products of `taps` with the history from history[sample * stride] on.
  /// The number of taps is a multiple of kLanes.
  void (*convolve)(const float* history, std::size_t stride, std::span<const float> taps, TileBlock& sums);
  void (*step_body)(const BodyStep& step);
  void (*step_strings)(const StringStep& step);
  /// The sum of feel * d after each step, if the bridge and the hammers rest.
  void (*feel_ahead)(std::span<const StringRow> rows, const HammerRow* hammer_rows, TileBlock& out);
  void (*step_stretch)(const StretchStep& step);
  /// Takes one step without force, and gives the displacement under each shape.
  void (*coast_and_feel)(std::span<ModeTile> modes, std::span<const Tile* const> shapes, float* felt);
  /// Adds the forces to that step, and hears the result.
  void (*push_and_hear)(const TouchStep& step);
};

/// The kernels for the best instruction set of this processor.
Kernels best_kernels();

}  // namespace chladni
