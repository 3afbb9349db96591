#pragma once

#include <vector>

#include "instruments/lute/coil.hpp"
#include "instruments/lute/played_string.hpp"
#include "strings/coupling.hpp"

namespace chladni {

/// Everything of a lute but its body.
///
/// A bow or a fret must be solved sample by sample against the string as it really moves. So the strings play
/// each block on a bridge that goes on as it was going. The coupling then solves for what the bridge does
/// beyond that, and the strings' linear response to it is added.
class LuteStrings {
 public:
  /// The rows of `body.keys` are the planes of each string in turn. May give the body a cushion.
  LuteStrings(const Lute& lute, BodyModes& body, const Kernels& kernels);

  /// Takes effect at sample `offset` of the coming block. The event's key and value must be in range.
  void apply(const Event& event, std::size_t offset);
  /// One block. `forces` holds the outside forces on the ports, and the strings' are added to them.
  void step(const float* displacement_alone, float* forces);
  /// Mixes the pickups of that block into the body's sound, [listener][sample].
  void amplify(std::span<float> pressures);

  /// Stops the strings.
  void silence();
  /// Also lets go of keys and controllers.
  void reset();

  [[nodiscard]] bool is_acoustic() const { return acoustic_ > 0; }
  [[nodiscard]] bool is_idle() const { return fingering_.is_idle(); }
  [[nodiscard]] bool has_key(int key) const { return fingering_.has_key(key); }
  [[nodiscard]] std::size_t modes() const { return modes_; }
  [[nodiscard]] std::size_t size() const { return strings_.size(); }
  [[nodiscard]] StringStatus status(std::size_t string) const {
    return strings_[string].status(fingering_.key_on(string));
  }
  [[nodiscard]] double energy_j(const BodyModes& body, const std::vector<double>& now,
                                const std::vector<double>& before) const;

 private:
  Coupling couple(BodyModes& body, const Kernels& kernels);
  void move_hands();
  template <typename Pass>
  void for_each_string(const Floats& bridge, Pass pass);

  double rate_hz_;
  float acoustic_;
  std::vector<PlayedString> strings_;
  std::size_t modes_ = 0;
  Coupling coupling_;
  Fingering fingering_;
  std::vector<Coil> coils_;
  PlayedString::Fluxes fluxes_{};
  std::size_t blocks_since_move_ = 0;
  bool has_news_ = true;
  Floats expected_;  // [sample][key], as are the next two.
  Floats surprise_;
  Floats key_forces_;
  Floats ahead_;  // [sample][port]
};

}  // namespace chladni
