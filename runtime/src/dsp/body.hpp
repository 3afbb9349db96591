#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/body_modes.hpp"
#include "dsp/kernels.hpp"
#include "dsp/radiation_design.hpp"

namespace chladni {

/// The bank of the body's modes, and its sound at the listeners.
class Body {
 public:
  /// With `coupled`, each step also looks ahead for the strings.
  Body(const BodyModes& modes, const RadiationDesign& radiation, bool coupled, const Kernels& kernels);

  /// The distance between the rows of every [sample][port] array.
  [[nodiscard]] std::size_t port_stride() const { return stride_; }

  /// Takes one block of forces, [sample][port], and gives the pressures, [listener][sample], unless that is
  /// null.
  void step(const float* forces, float* pressures);

  /// [sample][port]: the ports' displacement through the next block if no force acts.
  [[nodiscard]] const float* displacement_ahead() const { return ports_ahead_.data(); }

  void reset();

  /// The energy that the recurrence conserves, and the ports' displacement now and a sample ago.
  double energy_j(const BodyModes& modes, std::vector<double>& now, std::vector<double>& before) const;

 private:
  struct Ear {
    Floats taps;  // Oldest sample first.
    std::size_t delay = 0;
    std::vector<float> pending;  // A ring of the samples still on their way.
    std::size_t cursor = 0;
  };

  void remember(const float* forces);

  Kernels kernels_;
  std::size_t stride_;
  // With one port and no strings, the state is kept divided by each mode's gain, which saves a
  // multiplication.
  bool unit_gain_;
  std::size_t head_length_ = 0;
  std::vector<ModeTile> modes_;
  TiledMatrix gains_;   // [port][mode]
  TiledMatrix shapes_;  // [mode][port]
  Floats modes_ahead_;
  Floats ports_ahead_;
  std::vector<TailTile> tails_;
  std::vector<TileBlock> tail_sums_;
  std::vector<Tile*> tail_places_;
  std::vector<Ear> ears_;
  std::size_t history_stride_;
  Floats history_;  // [sample][port], with room to append before it has to be moved back.
  std::size_t history_start_ = 0;
};

}  // namespace chladni
