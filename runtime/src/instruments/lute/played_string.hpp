#pragma once

#include "instruments/lute/fingering.hpp"
#include "strings/frets.hpp"

namespace chladni {

/// One string with all that touches or senses it.
class PlayedString {
 public:
  using Planes = std::array<Samples, kPlanes>;
  using Fluxes = std::array<Samples, Lute::kMostPickups>;

  PlayedString(const Lute& lute, const LuteString& string, double rate_hz);

  Wire& wire() { return wire_; }
  [[nodiscard]] const Wire& wire() const { return wire_; }

  void obey(const Gesture& gesture);
  /// The first half of a block, on a bridge that moves as expected. Gives the forces on it, and adds the
  /// change of the flux in each pickup.
  void play(const Planes& bridge, Planes& forces, Fluxes& fluxes);
  /// The second half: gives what the rest of the bridge's motion adds to the forces.
  void amend(const Planes& bridge, Planes& forces);

  void reset();
  [[nodiscard]] StringStatus status(int key) const {
    return {key, wire_.grip().stop, frets_.contacts(), hand_.slips()};
  }

 private:
  using Readings = std::array<Samples, kMostReadings>;  // The pull, and then the pickups.

  struct Sensor {
    Pickup pickup;
    Partials shape{};
    float flux_m = 0;
  };

  void hold(const Grip& grip);
  void play_plane(std::size_t plane, const Samples& bridge, Readings& out);

  Wire wire_;
  Frets frets_;
  RightHand hand_;
  std::vector<Sensor> sensors_;
};

}  // namespace chladni
