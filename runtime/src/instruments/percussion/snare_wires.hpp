#pragma once

#include "dsp/kernels.hpp"
#include "instruments/percussion/voice_modes.hpp"

namespace chladni {

/// Snares as small masses on springs, each pressed against the head until that outruns it. Several share each
/// place. The contact is solved implicitly and only loses energy.
class SnareWires {
 public:
  static constexpr std::size_t kPlaces = 4;
  using Places = std::array<float, kPlaces>;

  SnareWires(const Snares& snares, std::span<const Contact, kPlaces> places, double rate_hz);

  /// The outward forces on the head, beyond those at rest. Without them, the head would be at `free_m` at the
  /// end of this sample.
  Places step(const Places& free_m);
  void reset() { wires_.stop(); }

 private:
  static constexpr std::size_t kRows = 5;
  static constexpr std::size_t kWires = kRows * kPlaces;

  Kernels kernels_ = best_kernels();
  Resonators wires_{kWires};            // [row][place], so that the places are computed side by side.
  std::array<float, kWires> rest_m_{};  // How far the pressure at rest presses each in.
  float stiffness_n_m_;                 // Of a contact, with the wire's compliance in one sample in series.
  float wire_share_;                    // That compliance, times the stiffness.
  Places head_m_n_{};
};

}  // namespace chladni
