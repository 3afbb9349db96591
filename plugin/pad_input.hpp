#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>

#include "chladni/pad_trigger.hpp"

namespace chladni {

/// The plug-in's pad microphone and its controls. A host may leave any of their ports unconnected.
class PadInput {
 public:
  explicit PadInput(double rate_hz) : trigger_(rate_hz) {}

  /// `port` counts from the microphone's.
  void connect(std::uint32_t port, float* data) {
    if (port < kPorts) ports_[port] = data;
  }
  void read_controls() {
    trigger_.set({std::pow(10.0F, control(kThreshold) / 20), std::pow(10.0F, control(kFull) / 20),
                  control(kBand), control(kCentre), control(kEdge)});
  }
  void reset() { trigger_.reset(); }

  /// Moves `frame` on to just after the next hit, or to `end`.
  std::optional<PadHit> listen(std::uint32_t& frame, std::uint32_t end) {
    std::optional<PadHit> hit;
    while (ports_[kMicrophone] != nullptr && frame < end && !hit)
      hit = trigger_.listen(ports_[kMicrophone][frame++]);
    if (hit) tone_hz_ = hit->tone_hz;
    if (ports_[kTone] != nullptr) *ports_[kTone] = tone_hz_;
    return hit;
  }

  [[nodiscard]] int key(int home_key) const {
    return control(kKey) >= 1 && control(kKey) <= 127 ? static_cast<int>(std::lround(control(kKey)))
                                                      : home_key;
  }

 private:
  enum Port : std::uint32_t { kMicrophone, kKey, kThreshold, kFull, kBand, kCentre, kEdge, kTone, kPorts };

  // The trigger takes NaN for its default.
  [[nodiscard]] float control(Port port) const { return ports_[port] != nullptr ? *ports_[port] : NAN; }

  PadTrigger trigger_;
  std::array<float*, kPorts> ports_{};
  float tone_hz_ = 0;
};

}  // namespace chladni
