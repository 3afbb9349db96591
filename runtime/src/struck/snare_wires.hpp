#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "struck/voice_modes.hpp"

namespace chladni {

/// Snares as small masses on springs, each pressed against the head until that outruns it. Several share each
/// place. The contact is solved implicitly and only loses energy.
class SnareWires {
 public:
  static constexpr std::size_t kPlaces = 5;

  /// Where they touch a body's last head.
  static std::vector<Patch> patches(const Revolution& body);

  SnareWires(const Snares& snares, double rate_hz);

  /// The outward force on the head at one place, beyond that at rest. Without it, the head would be at
  /// `free_m` at the end of this sample.
  double step(std::size_t place, double free_m, double compliance_m_n);
  void reset();

 private:
  static constexpr std::size_t kWiresAtPlace = 4;

  struct Wire {
    double spring = 0;
    double loss = 0;
    double pressure_n = 0;
    double position_m = 0;
    double stride_m = 0;
  };

  std::array<std::array<Wire, kWiresAtPlace>, kPlaces> wires_{};
  double compliance_m_n_;  // Of a wire, in one sample.
  double stiffness_n_m_;   // Of its contact, with that compliance in series.
};

}  // namespace chladni
