#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "chladni/pad_trigger.hpp"

namespace chladni {

/// The plug-in's pad microphone and its controls. A host may leave any of their ports unconnected.
class PadInput {
 public:
  explicit PadInput(double rate_hz) : trigger_(rate_hz) {}

  /// `port` counts from the microphone's.
  void connect(std::uint32_t port, float* data);
  void read_controls();
  void reset() { trigger_.reset(); }

  /// Moves `frame` on to just after the next hit, or to `end`.
  std::optional<PadHit> listen(std::uint32_t& frame, std::uint32_t end);
  [[nodiscard]] int key(int home_key) const;

 private:
  enum Port : std::uint32_t { kMicrophone, kKey, kThreshold, kFull, kBand, kCentre, kEdge, kTone, kPorts };

  [[nodiscard]] float control(Port port) const;

  PadTrigger trigger_;
  std::array<float*, kPorts> ports_{};
  float tone_hz_ = 0;
};

}  // namespace chladni
