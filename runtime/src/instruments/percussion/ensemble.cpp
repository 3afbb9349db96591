#include "instruments/percussion/ensemble.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "dsp/lowpass.hpp"

namespace chladni {
namespace {

std::vector<float> resample(const std::vector<float>& signal, double from_hz, double to_hz) {
  if (from_hz == to_hz || signal.empty()) return signal;
  const Lowpass lowpass(std::min(from_hz, to_hz));
  std::vector<float> out(static_cast<std::size_t>(
      (static_cast<double>(signal.size()) / from_hz + 2 * lowpass.reach_s()) * to_hz));
  for (std::size_t n = 0; n < out.size(); ++n) {
    const double time_s = static_cast<double>(n) / to_hz - lowpass.reach_s();
    const std::size_t first = static_cast<std::size_t>(std::max(0.0, (time_s - lowpass.reach_s()) * from_hz));
    const std::size_t end =
        std::min(signal.size(), 1 + static_cast<std::size_t>((time_s + lowpass.reach_s()) * from_hz));
    for (std::size_t i = first; i < end; ++i)
      out[n] +=
          static_cast<float>(signal[i] * lowpass.at(time_s - static_cast<double>(i) / from_hz) / from_hz);
  }
  return out;
}

}  // namespace

Ensemble::Ensemble(const ModalDatabase& database, const PlayerSettings& settings, const Kernels& kernels)
    : on_way_(database.listeners.size()), sums_(2 * database.listeners.size()), places_(sums_.size()) {
  const double rate_hz = settings.rate_hz;
  const Percussion& percussion = *database.percussion;
  std::vector<std::shared_ptr<const Revolution>> bodies;
  for (const Revolution& body : database.bodies) bodies.push_back(std::make_shared<const Revolution>(body));
  const std::shared_ptr<const std::vector<float>> force = std::make_shared<const std::vector<float>>(
      resample(percussion.force_n, percussion.force_rate_hz, rate_hz));
  for (std::size_t index = 0; index < percussion.voices.size(); ++index) {
    const Voice& voice = percussion.voices[index];
    StruckBody::Setting setting{database, bodies[voice.body],      voice, {}, force, rate_hz,
                                kernels,  settings.movable_strokes};
    std::ranges::copy_if(percussion.strokes, std::back_inserter(setting.strokes),
                         [index](const Stroke& stroke) { return std::cmp_equal(stroke.voice, index); });
    StruckBody body(setting);
    if (body.modes() == 0 || setting.strokes.empty()) continue;
    for (std::size_t stroke = 0; stroke < setting.strokes.size(); ++stroke) {
      for (int key = setting.strokes[stroke].low_key; key <= setting.strokes[stroke].high_key; ++key)
        keys_[key].push_back({members_.size(), stroke});
    }
    std::vector<long> travel;
    for (std::size_t i = 0; i < on_way_.size(); ++i) {
      travel.push_back(std::lround(body.distance_m(i) / setting.body->sound_speed_m_s * rate_hz));
      nearest_ = members_.empty() && i == 0 ? travel.back() : std::min(nearest_, travel.back());
    }
    members_.push_back({std::move(body), travel, {}});
  }
}

void Ensemble::set_advance(long samples) {
  advance_ = std::min(samples, nearest_);
  for (std::size_t listener = 0; listener < on_way_.size(); ++listener) {
    long longest = 0;
    for (const Member& member : members_) longest = std::max(longest, member.travel[listener] - advance_);
    on_way_[listener].assign(std::bit_ceil(longest + kBlock) + kBlock, {});
  }
}

void Ensemble::apply(const Event& event, std::size_t sample) {
  for (Member& member : members_) {
    if (event.type != Event::Type::kAllKeysUp) break;
    member.held.reset();
    member.body.release();
  }
  for (const auto& [voice, stroke] : keys_[event.key]) {
    Member& member = members_[voice];
    if (event.type == Event::Type::kKeyDown) {
      member.held[event.key] = true;
      member.body.strike(stroke, event.value, sample, next_places_[event.key]);
    } else if (event.type == Event::Type::kKeyUp) {
      member.held[event.key] = false;
      if (member.held.none()) member.body.release();
    }
  }
  if (event.type == Event::Type::kKeyDown) next_places_[event.key].reset();
  if (event.type == Event::Type::kStrikePlace) next_places_[event.key] = event.value;
}

Tile* Ensemble::arrival(const Member& member, std::size_t listener) {
  std::vector<Tile>& ring = on_way_[listener];
  return &ring[(block_ * kBlock + (member.travel[listener] - advance_)) & (ring.size() - kBlock - 1)];
}

// The set of gains that has just been aimed fades in.
void Ensemble::step_swinging(Member& member) {
  const std::size_t listeners = on_way_.size();
  std::ranges::fill(sums_, TileBlock{});
  for (std::size_t set = 0; set < sums_.size(); ++set) places_[set] = sums_[set].data();
  member.body.step(block_, places_);
  const std::size_t rising = block_ / kBlocksPerTurn % 2;
  for (std::size_t listener = 0; listener < listeners; ++listener) {
    Tile* out = arrival(member, listener);
    for (std::size_t n = 0; n < kBlock; ++n) {
      const float share =
          static_cast<float>(block_ % kBlocksPerTurn * kBlock + n) / (kBlocksPerTurn * kBlock);
      out[n][0] += share * sum_of_lanes(sums_[rising * listeners + listener][n]) +
                   (1 - share) * sum_of_lanes(sums_[(1 - rising) * listeners + listener][n]);
    }
  }
}

void Ensemble::step(float* pressures) {
  const std::size_t listeners = on_way_.size();
  for (Member& member : members_) {
    if (member.body.is_still()) continue;
    if (member.body.swings()) {
      step_swinging(member);
      continue;
    }
    for (std::size_t listener = 0; listener < listeners; ++listener)
      places_[listener] = arrival(member, listener);
    member.body.step(block_, std::span(places_).first(listeners));
  }
  for (std::size_t listener = 0; listener < listeners; ++listener) {
    std::vector<Tile>& ring = on_way_[listener];
    const std::size_t length = ring.size() - kBlock;
    const std::size_t first = block_ * kBlock & (length - 1);
    for (std::size_t n = 0; n < kBlock; ++n) {
      pressures[listener * kBlock + n] += sum_of_lanes(std::exchange(ring[first + n], {}));
      if (first == 0) pressures[listener * kBlock + n] += sum_of_lanes(std::exchange(ring[length + n], {}));
    }
  }
  ++block_;
}

void Ensemble::silence() {
  for (Member& member : members_) {
    member.body.silence();
    member.held.reset();
  }
  for (std::vector<Tile>& ring : on_way_) std::ranges::fill(ring, Tile{});
  next_places_ = {};
  block_ = 0;
}

std::size_t Ensemble::modes() const {
  std::size_t count = 0;
  for (const Member& member : members_) count += member.body.modes();
  return count;
}

double Ensemble::energy_j() const {
  double energy = 0;
  for (const Member& member : members_) energy += member.body.energy_j();
  return energy;
}

}  // namespace chladni
