#pragma once

#include <span>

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
  void reset();

 private:
  static constexpr std::size_t kWiresAtPlace = 5;

  // One wire at each place, so that the places are computed side by side.
  struct Row {
    Places spring{};
    Places loss{};
    Places rest_m{};  // How far the pressure at rest presses it in.
    Places position_m{};
    Places stride_m{};
  };

  std::array<Row, kWiresAtPlace> rows_{};
  float stiffness_n_m_;  // Of a contact, with the wire's compliance in one sample in series.
  float wire_share_;     // That compliance, times the stiffness.
  Places head_m_n_{};
};

}  // namespace chladni
