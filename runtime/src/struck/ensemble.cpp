#include "struck/ensemble.hpp"

#include <climits>
#include <utility>

#include "lowpass.hpp"

namespace chladni {
namespace {

std::vector<float> resample(const std::vector<float>& signal, double from_hz, double to_hz) {
  if (from_hz == to_hz || signal.empty()) return signal;
  const Lowpass lowpass(std::min(from_hz, to_hz));
  std::vector<float> out(static_cast<std::size_t>((static_cast<double>(signal.size()) / from_hz + 2 * lowpass.reach_s()) * to_hz));
  for (std::size_t n = 0; n < out.size(); ++n) {
    const double time_s = static_cast<double>(n) / to_hz - lowpass.reach_s();
    const std::size_t first = static_cast<std::size_t>(std::max(0.0, (time_s - lowpass.reach_s()) * from_hz));
    const std::size_t end = std::min(signal.size(), 1 + static_cast<std::size_t>((time_s + lowpass.reach_s()) * from_hz));
    for (std::size_t i = first; i < end; ++i) out[n] += static_cast<float>(signal[i] * lowpass.at(time_s - static_cast<double>(i) / from_hz) / from_hz);
  }
  return out;
}

}  // namespace

Ensemble::Ensemble(const ModalDatabase& database, double rate_hz, const Kernels& kernels)
    : travel_(database.listeners.size(), LONG_MAX), sums_(3 * database.listeners.size()) {
  const Percussion& percussion = *database.percussion;
  std::vector<std::shared_ptr<const Revolution>> bodies;
  for (const Revolution& body : database.bodies) bodies.push_back(std::make_shared<const Revolution>(body));
  const std::shared_ptr<const std::vector<float>> force =
      std::make_shared<const std::vector<float>>(resample(percussion.force_n, percussion.force_rate_hz, rate_hz));
  for (std::size_t index = 0; index < percussion.voices.size(); ++index) {
    const Voice& voice = percussion.voices[index];
    StruckBody::Setting setting{database, bodies[voice.body], voice, {}, force, rate_hz, kernels};
    std::ranges::copy_if(percussion.strokes, std::back_inserter(setting.strokes), [index](const Stroke& stroke) { return std::cmp_equal(stroke.voice, index); });
    StruckBody body(setting);
    if (body.modes() == 0 || setting.strokes.empty()) continue;
    for (std::size_t stroke = 0; stroke < setting.strokes.size(); ++stroke) {
      for (int key = setting.strokes[stroke].low_key; key <= setting.strokes[stroke].high_key; ++key) keys_[key].push_back({voices_.size(), stroke});
    }
    for (std::size_t i = 0; i < travel_.size(); ++i)
      travel_[i] = std::min(travel_[i], std::lround(body.distance_m(i) / setting.body->sound_speed_m_s * rate_hz));
    voices_.push_back(std::move(body));
  }
  if (voices_.empty()) std::ranges::fill(travel_, 0);
}

void Ensemble::set_advance(long samples) {
  on_way_.clear();
  for (const long travel : travel_) on_way_.emplace_back(1 + std::max(0L, travel - samples));
}

void Ensemble::apply(const Event& event, std::size_t sample) {
  if (event.type == Event::Type::kAllKeysUp) {
    for (StruckBody& voice : voices_) voice.release();
  }
  for (const auto& [voice, stroke] : keys_[event.key]) {
    if (event.type == Event::Type::kKeyDown) voices_[voice].strike(stroke, event.value, sample);
    if (event.type == Event::Type::kKeyUp) voices_[voice].release();
  }
}

void Ensemble::step(float* pressures) {
  const std::size_t listeners = travel_.size();
  std::ranges::fill(sums_, TileBlock{});
  for (StruckBody& voice : voices_)
    voice.step(block_, voice.swings() ? std::span(sums_).subspan(listeners) : std::span(sums_).first(listeners));
  // The set that has just been aimed fades in.
  const std::size_t rising = 1 + block_ / kBlocksPerTurn % 2;
  for (std::size_t listener = 0; listener < listeners; ++listener) {
    std::vector<float>& ring = on_way_[listener];
    for (std::size_t n = 0; n < kBlock; ++n) {
      const std::size_t now = block_ * kBlock + n;
      const float share = static_cast<float>(now % (kBlocksPerTurn * kBlock)) / (kBlocksPerTurn * kBlock);
      Tile mixed = sums_[listener][n];
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        mixed[lane] += share * sums_[rising * listeners + listener][n][lane] + (1 - share) * sums_[(3 - rising) * listeners + listener][n][lane];
      ring[now % ring.size()] = sum_of_lanes(mixed);
      pressures[listener * kBlock + n] += ring[(now + 1) % ring.size()];
    }
  }
  ++block_;
}

void Ensemble::silence() {
  for (StruckBody& voice : voices_) voice.silence();
  for (std::vector<float>& ring : on_way_) std::ranges::fill(ring, 0);
  block_ = 0;
}

std::size_t Ensemble::modes() const {
  std::size_t count = 0;
  for (const StruckBody& voice : voices_) count += voice.modes();
  return count;
}

double Ensemble::energy_j() const {
  double energy = 0;
  for (const StruckBody& voice : voices_) energy += voice.energy_j();
  return energy;
}

}  // namespace chladni
