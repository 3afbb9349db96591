#include "instruments/percussion/head_tension.hpp"

namespace chladni {

HeadTension::HeadTension(const VoiceSetting& setting, const VoiceModes& voice) : springs_(voice.bank.spring) {
  const Revolution& body = *setting.body;
  const double scale = setting.voice.scale;
  for (std::size_t index = 0; index < body.heads.size(); ++index) {
    if (body.heads[index].stretch_n_m3 == 0) continue;
    Head& head = heads_.emplace_back(Head{Floats(springs_.size()), Floats(springs_.size()), HUGE_VALF});
    for (std::size_t i = 0; i < voice.modes.size(); ++i) {
      const VoiceMode& mode = voice.modes[i];
      const double slope = body.slope[mode.own * body.heads.size() + index] / std::pow(scale, 3);
      const double stiffening = slope * mode.oscillator.input_gain() / (setting.rate_hz * setting.rate_hz);
      head.strain[i] = static_cast<float>(body.heads[index].stretch_n_m3 / scale * slope * mode.root_gain *
                                          mode.root_gain);
      head.stiffening[i] = static_cast<float>(stiffening);
      // No film survives more than twice its tension, and the recurrence needs springs below 4.
      const double room =
          std::min(mode.oscillator.spring, (3.95 - 2 * mode.oscillator.loss - mode.oscillator.spring) / 2);
      if (stiffening > 0)
        head.most_n_m = std::min(head.most_n_m, static_cast<float>(std::max(0.0, room) / stiffening));
    }
  }
}

void HeadTension::update(Resonators& bank) const {
  std::array<float, 2> tensions{};
  for (std::size_t head = 0; head < heads_.size(); ++head)
    tensions[head] = sum_of_lanes(sum_by_lane(0, bank.active, [&](std::size_t i) {
      const float mean_square =
          bank.twice_energy(i) / (bank.spring[i] * (2 - bank.spring[i] / 2) + kNoSpring);
      return heads_[head].strain[i] * mean_square;
    }));
  std::copy_n(springs_.begin(), bank.active, bank.spring.begin());
  for (std::size_t head = 0; head < heads_.size(); ++head) {
    const float tension = std::clamp(tensions[head], 0.0F, heads_[head].most_n_m);
    for (std::size_t i = 0; i < bank.active; ++i) bank.spring[i] += tension * heads_[head].stiffening[i];
  }
}

}  // namespace chladni
