// What a listener hears of a voice's modes, from their far-field directivity.
#pragma once

#include "instruments/percussion/voice_modes.hpp"

namespace chladni {

class DirectivityGains {
 public:
  DirectivityGains(const VoiceSetting& setting, const VoiceModes& modes);

  /// Sets one output's tails of the active modes, with the body swung by an angle. Does not allocate.
  void aim(std::size_t listener, double swing_rad, Resonators& bank, std::size_t output);

  /// From the nearest point of the body at rest.
  [[nodiscard]] double distance_m(std::size_t listener) const { return listeners_[listener].nearest_m; }
  /// The cosine of the angle from +z to the listener.
  [[nodiscard]] double elevation(std::size_t listener) const;

 private:
  using Complex = std::complex<float>;

  struct Mode {
    const Complex* directivity = nullptr;
    std::size_t harmonic = 0;
    Complex phase;  // exp(-j phase)
    float wavenumber = 0;
    // The gains on d and v for a unit pressure over acceleration, as the real parts of its products with
    // these.
    Complex of_d;
    Complex of_v;
  };

  struct ListenerPlace {
    std::array<double, 3> from_pivot_m{};
    double nearest_m = 0;
  };

  std::shared_ptr<const Revolution> body_;
  double centre_m_ = 0;  // From the pivot, along the axis.
  double radius_m_ = 0;
  std::vector<Mode> modes_;
  std::vector<ListenerPlace> listeners_;
  std::vector<Complex> turns_;  // exp(j harmonic azimuth)
};

}  // namespace chladni
