#pragma once

#include "dsp/kernels.hpp"
#include "exciters/hammer.hpp"
#include "strings/course.hpp"
#include "strings/longitudinal.hpp"

namespace chladni {

/// The strings, hammers and dampers of up to sixteen keys, one key to a vector lane. Neighbouring keys have
/// about as many partials, and no sum ever runs across the lanes.
class StringPanel {
 public:
  /// The courses must outlive the panel.
  StringPanel(std::span<const Course> courses, double rate_hz, bool longitudinal);

  /// Throws a hammer at sample `offset` of the coming block. The soft pedal, from 0 to 1, moves it onto
  /// softer felt and, past half way, off one string.
  void strike(std::size_t lane, std::size_t offset, double speed_m_s, double soft_pedal);

  /// How firmly a damper lies on its strings, from 0 to 1.
  void set_damper(std::size_t lane, float contact);

  /// The first half of a block: moves the hammers, and gives the force on a bridge that would rest.
  const TileBlock& blocked_force();

  /// The hammers' forces in that block.
  [[nodiscard]] const TileBlock& hammer_force() const { return hammer_force_; }

  /// The second half: moves the strings with the bridge, and gives the true force on it.
  void step(const TileBlock& bridge, TileBlock& force);

  void reset();

  /// The energy that the recurrence conserves, given the bridge's displacement now and a sample ago.
  [[nodiscard]] double energy_j(std::size_t lane, double now_m, double before_m) const;

 private:
  struct Striker {
    Hammer hammer;
    std::size_t offset = 0;
    int strings = 0;  // How many of the strings the rows are set up to strike.
    // For a unit force: the displacement under the hammer, and the force on the bridge, 1 to 8 samples later.
    std::array<double, kBlock> compliance{};
    std::array<double, kBlock> transmission{};
  };

  void aim(std::size_t lane, int strings);
  void move_hammer(std::size_t lane, const TileBlock& under_hammer);

  std::span<const Course> courses_;
  double rate_hz_;
  Kernels kernels_ = best_kernels();
  Resonators bank_;  // [partial][key], as are the weights and the losses.
  Floats bridge_weights_, input_weights_, output_weights_, own_loss_, damper_loss_;
  std::array<Striker, kLanes> strikers_{};
  bool struck_ = false;
  bool half_stepped_ = false;
  bool dampers_moved_ = false;
  Tile dampers_{};
  Tile stiffness_{};
  TileBlock hammer_force_{};
  TileBlock blocked_force_{};
  TileBlock stretch_force_{};  // From the block before: a delay that no ear can tell.
  Longitudinal longitudinal_;
};

}  // namespace chladni
