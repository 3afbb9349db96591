#include "instruments/percussion/head_tension.hpp"

#include <algorithm>
#include <numeric>

namespace chladni {

HeadTension::HeadTension(const Revolution& body, const VoiceModes& modes, double scale, double rate_hz)
    : springs_(modes.tiles()) {
  for (std::size_t i = 0; i < modes.modes.size(); ++i)
    springs_[i / kLanes][i % kLanes] = static_cast<float>(modes.modes[i].oscillator.spring);
  for (std::size_t index = 0; index < body.heads.size(); ++index) {
    if (body.heads[index].stretch_n_m3 == 0) continue;
    Head& head = heads_.emplace_back(
        Head{std::vector<Tile>(modes.tiles()), std::vector<Tile>(modes.tiles()), HUGE_VALF});
    for (std::size_t i = 0; i < modes.modes.size(); ++i) {
      const VoiceMode& mode = modes.modes[i];
      const double slope = body.slope[mode.own * body.heads.size() + index] / std::pow(scale, 3);
      const double stiffening = slope * mode.oscillator.input_gain() / (rate_hz * rate_hz);
      head.strain[i / kLanes][i % kLanes] = static_cast<float>(body.heads[index].stretch_n_m3 / scale *
                                                               slope * mode.root_gain * mode.root_gain);
      head.stiffening[i / kLanes][i % kLanes] = static_cast<float>(stiffening);
      // No film survives more than twice its tension, and the recurrence needs springs below 4.
      const double room =
          std::min(mode.oscillator.spring, (3.95 - 2 * mode.oscillator.loss - mode.oscillator.spring) / 2);
      if (stiffening > 0)
        head.most_n_m = std::min(head.most_n_m, static_cast<float>(std::max(0.0, room) / stiffening));
    }
  }
}

void HeadTension::update(std::span<ModeTile> tiles) const {
  if (heads_.empty()) return;
  std::array<Tile, 2> tensions{};
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    const ModeTile& tile = tiles[i];
    Tile mean_square{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const float spring = tile.spring[lane];
      mean_square[lane] = twice_energy(tile, lane) / (spring * (2 - spring / 2) + 1e-20F);
    }
    for (std::size_t head = 0; head < heads_.size(); ++head) {
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        tensions[head][lane] += heads_[head].strain[i][lane] * mean_square[lane];
    }
  }
  for (std::size_t i = 0; i < tiles.size(); ++i) tiles[i].spring = springs_[i];
  for (std::size_t head = 0; head < heads_.size(); ++head) {
    const float tension = std::clamp(std::accumulate(tensions[head].begin(), tensions[head].end(), 0.0F),
                                     0.0F, heads_[head].most_n_m);
    for (std::size_t i = 0; i < tiles.size(); ++i) {
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        tiles[i].spring[lane] += tension * heads_[head].stiffening[i][lane];
    }
  }
}

}  // namespace chladni
