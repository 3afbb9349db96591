#include "instruments/replay/replay_voices.hpp"

#include <algorithm>

#include "chladni/response.hpp"
#include "dsp/radiation_design.hpp"

namespace chladni {
namespace {

constexpr int kWidestTransposition = 36;
constexpr std::size_t kBlocksPerShedding = 64;
constexpr float kInaudiblePa = 1e-6F;

struct Sound {
  double frequency_hz = 0;
  double loss_factor = 0;
  std::vector<std::complex<double>> ringing_pa;  // [listener]
};

std::vector<Sound> sounds_of(const ModalDatabase& database) {
  std::vector<Sound> sounds;
  for (const ModeSet* set : {&database.elastic, &database.diffuse}) {
    for (std::size_t mode = 0; mode < set->size(); ++mode) {
      sounds.push_back({set->frequency_hz[mode], set->loss_factor[mode], {}});
      const double impulse = kHardestStrikeNs * set->port_shape[mode * database.ports.size()];
      for (std::size_t listener = 0; listener < database.listeners.size(); ++listener)
        sounds.back().ringing_pa.push_back(impulse * ringing_pressure(database, *set, mode, listener));
    }
  }
  std::ranges::stable_sort(sounds, {}, &Sound::frequency_hz);
  return sounds;
}

}  // namespace

ReplayVoices::ReplayVoices(const ModalDatabase& database, double rate_hz, const Kernels& kernels)
    : kernels_(kernels),
      rate_hz_(rate_hz),
      damped_share_(static_cast<float>(-std::expm1(-database.replay->damper_per_s / rate_hz))),
      sums_(database.listeners.size()) {
  for (TileBlock& sums : sums_) places_.push_back(sums.data());
  const std::vector<Sound> sounds = sounds_of(database);
  const int root = database.replay->root_key;
  for (int number = std::max(0, root - kWidestTransposition);
       number <= std::min(127, root + kWidestTransposition); ++number) {
    const double ratio = std::exp2((number - root) / 12.0);
    const std::size_t count =
        std::ranges::upper_bound(sounds, highest_mode_hz(rate_hz) / ratio, {}, &Sound::frequency_hz) -
        sounds.begin();
    if (number == root) modes_ = count;
    Key& key = keys_.at(number);
    key.tiles.resize(round_up(count, kLanes * kInterleave) / kLanes);
    key.tails.resize(sums_.size() * key.tiles.size());
    for (std::size_t i = 0; i < count; ++i) {
      const Oscillator oscillator =
          Oscillator::of_mode(ratio * sounds[i].frequency_hz, sounds[i].loss_factor, rate_hz);
      key.tiles[i / kLanes].spring[i % kLanes] = static_cast<float>(oscillator.spring);
      key.tiles[i / kLanes].loss[i % kLanes] = static_cast<float>(oscillator.loss);
      for (std::size_t listener = 0; listener < sums_.size(); ++listener) {
        const Tail tail = match_tail(oscillator, sounds[i].ringing_pa[listener]);
        key.tails[listener * key.tiles.size() + i / kLanes].of_d[i % kLanes] = static_cast<float>(tail.of_d);
        key.tails[listener * key.tiles.size() + i / kLanes].of_v[i % kLanes] = static_cast<float>(tail.of_v);
      }
    }
  }
}

void ReplayVoices::apply(const Event& event, std::size_t sample) {
  action_.apply(event);
  if (event.type != Event::Type::kKeyDown || event.value == 0) return;
  Key& key = keys_[event.key];
  for (std::size_t i = 0; i < key.awake * kLanes; ++i) {
    key.tiles[i / kLanes].d[i % kLanes] *= key.gain;
    key.tiles[i / kLanes].v[i % kLanes] *= key.gain;
  }
  key.gain = 1;
  key.blows[sample] += event.value * std::sqrt(event.value);
  key.awake = key.tiles.size();
}

void ReplayVoices::shed(Key& key) const {
  for (; key.awake > 0; key.awake -= kInterleave) {
    const std::size_t first = key.awake - kInterleave;
    float square = 0;
    for (std::size_t i = first * kLanes; i < key.awake * kLanes; ++i) {
      const ModeTile& tile = key.tiles[i / kLanes];
      const std::size_t lane = i % kLanes;
      for (std::size_t listener = 0; listener < sums_.size() && tile.spring[lane] > 0; ++listener) {
        const TailTile& tail = key.tails[listener * key.tiles.size() + i / kLanes];
        square += twice_energy(tile, lane) *
                  (tail.of_d[lane] * tail.of_d[lane] / tile.spring[lane] + tail.of_v[lane] * tail.of_v[lane]);
      }
    }
    if (square * key.gain * key.gain > kInaudiblePa * kInaudiblePa) return;
    for (std::size_t i = first; i < key.awake; ++i) key.tiles[i].d = key.tiles[i].v = {};
  }
}

void ReplayVoices::step(float* pressures) {
  constexpr std::size_t kBlocksPerDamperMove = 4;
  if (blocks_ % kBlocksPerDamperMove == 0) action_.advance(kBlocksPerDamperMove * kBlock / rate_hz_);
  for (int number = 0; number < std::ssize(keys_); ++number) {
    Key& key = keys_[number];
    if (key.awake == 0) continue;
    std::ranges::fill(sums_, TileBlock{});
    kernels_.step_body({std::span(key.tiles).first(key.awake), nullptr, key.blows.data(), 1, key.tails.data(),
                        key.tiles.size(), places_, nullptr});
    key.blows = {};
    const float kept = 1 - damped_share_ * action_.damper(number);
    for (std::size_t n = 0; n < kBlock; ++n, key.gain *= kept) {
      for (std::size_t listener = 0; listener < sums_.size(); ++listener)
        pressures[listener * kBlock + n] += key.gain * sum_of_lanes(sums_[listener][n]);
    }
    if ((blocks_ + number) % kBlocksPerShedding == 0) shed(key);
  }
  ++blocks_;
}

void ReplayVoices::silence() {
  for (Key& key : keys_) {
    for (ModeTile& tile : std::span(key.tiles).first(key.awake)) tile.d = tile.v = {};
    key.blows = {};
    key.awake = 0;
  }
}

void ReplayVoices::reset() {
  silence();
  action_ = {};
  blocks_ = 0;
}

}  // namespace chladni
