#pragma once

#include "instruments/lute/fingering.hpp"
#include "strings/frets.hpp"

namespace chladni {

using Planes = std::array<Samples, kPlanes>;
using Fluxes = std::array<Samples, Lute::kMostPickups>;

/// One string with all that touches or senses it.
class PlayedString {
 public:
  /// `corrected` lets the pitch servo move the finger under a bow.
  PlayedString(const Lute& lute, const LuteString& string, double rate_hz, bool corrected);

  Wire& wire() { return wire_; }
  [[nodiscard]] const Wire& wire() const { return wire_; }

  void follow(const Gesture& gesture);
  /// One block on a bridge that moves as predicted. Reads out the bridge weights, and adds the change of the
  /// flux in each pickup.
  void play(const Planes& bridge, Planes& readouts, Fluxes& fluxes);

  void reset();
  [[nodiscard]] StringStatus status(int key) const {
    return {key, wire_.grip().stop, frets_.contacts(), hand_.slips()};
  }

 private:
  using Readouts = std::array<Samples, kMostReadouts>;  // The bridge weights, and then the pickups.

  struct Sensor {
    Pickup pickup;
    Partials shape{};
    float flux_m = 0;
  };

  void hold(const Grip& grip);
  void play_plane(std::size_t plane, const Samples& bridge, Readouts& out);

  bool corrected_;
  Wire wire_;
  Frets frets_;
  RightHand hand_;
  std::vector<Sensor> sensors_;
};

}  // namespace chladni
