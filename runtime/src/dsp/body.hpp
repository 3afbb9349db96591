#pragma once

#include <optional>

#include "dsp/late_filters.hpp"

namespace chladni {

/// The bank of the body's modes, and its sound at the listeners.
class Body {
 public:
  /// Under strings, each step also looks ahead for them.
  Body(const BodyModes& modes, const RadiationDesign& radiation);

  /// The distance between the rows of every [sample][port] array.
  [[nodiscard]] std::size_t port_stride() const { return stride_; }

  /// Takes one block of forces, [sample][port], and gives the pressures, [listener][sample], unless that is
  /// null.
  void step(const float* forces, float* pressures);

  /// [sample][port]: the ports' displacement through the next block if no force acts.
  [[nodiscard]] const float* free_displacement() const { return ports_ahead_.data(); }

  void reset();

  /// The energy that the recurrence conserves, and the displacement under each key now and a sample ago.
  double energy_j(const BodyModes& modes, std::vector<std::array<double, 2>>& bridge) const;

 private:
  static constexpr std::size_t kBlocksBetweenMoves = 16;  // Of the history.

  struct ListenerFilter {
    Floats taps;  // Oldest sample first.
    std::size_t delay = 0;
    std::vector<float> pending;  // A ring of the samples still on their way.
    std::size_t cursor = 0;
  };

  void append_history(const float* forces);
  void add_late_sound();

  Kernels kernels_ = best_kernels();
  std::size_t stride_;
  // With one port and no strings, the state is kept over each mode's input weight, which saves a product.
  bool unit_gain_;
  std::size_t head_length_ = 0;
  std::size_t early_length_ = 0;  // The taps that `late_` does not apply.
  Resonators bank_;
  TiledMatrix input_weights_;   // [port][mode]
  TiledMatrix output_weights_;  // [mode][port]
  Floats modes_ahead_;
  Floats ports_ahead_;
  std::vector<TileBlock> tail_sums_;
  std::vector<Tile*> tail_places_;
  std::vector<ListenerFilter> filters_;
  std::optional<LateFilters> late_;
  std::size_t history_stride_;
  Floats history_;  // [sample][port], with room to append before it has to be moved back.
  std::size_t history_start_ = 0;
};

}  // namespace chladni
