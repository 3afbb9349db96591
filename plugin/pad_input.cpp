#include "pad_input.hpp"

#include <cmath>

namespace chladni {

void PadInput::connect(std::uint32_t port, float* data) {
  if (port < kPorts) ports_[port] = data;
}

// The trigger takes NaN for its default.
float PadInput::control(Port port) const { return ports_[port] != nullptr ? *ports_[port] : NAN; }

void PadInput::read_controls() {
  trigger_.set({std::pow(10.0F, control(kThreshold) / 20), std::pow(10.0F, control(kFull) / 20),
                control(kBand), control(kCentre), control(kEdge)});
}

std::optional<PadHit> PadInput::listen(std::uint32_t& frame, std::uint32_t end) {
  std::optional<PadHit> hit;
  while (ports_[kMicrophone] != nullptr && frame < end && !hit)
    hit = trigger_.listen(ports_[kMicrophone][frame++]);
  if (hit) tone_hz_ = hit->tone_hz;
  if (ports_[kTone] != nullptr) *ports_[kTone] = tone_hz_;
  return hit;
}

int PadInput::key(int home_key) const {
  return control(kKey) >= 1 && control(kKey) <= 127 ? static_cast<int>(std::lround(control(kKey))) : home_key;
}

}  // namespace chladni
