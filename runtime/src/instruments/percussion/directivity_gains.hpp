// What a listener hears of a voice's modes, from their far-field directivity.
#pragma once

#include <array>
#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "dsp/kernels.hpp"
#include "instruments/percussion/voice_modes.hpp"

namespace chladni {

class Hearing {
 public:
  Hearing(std::shared_ptr<const Revolution> body, const Voice& voice, const VoiceModes& modes,
          const std::vector<Listener>& listeners, double rate_hz);

  /// Sets the gains of the first `tails.size()` tiles, with the body swung by an angle. Does not allocate.
  void aim(std::size_t listener, double swing_rad, std::span<TailTile> tails);

  /// From the nearest point of the body at rest.
  [[nodiscard]] double distance_m(std::size_t listener) const { return ears_[listener].nearest_m; }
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

  struct Ear {
    std::array<double, 3> from_pivot_m{};
    double nearest_m = 0;
  };

  std::shared_ptr<const Revolution> body_;
  double centre_m_ = 0;  // From the pivot, along the axis.
  double radius_m_ = 0;
  std::vector<Mode> modes_;
  std::vector<Ear> ears_;
  std::vector<Complex> turns_;  // exp(j harmonic azimuth)
};

}  // namespace chladni
