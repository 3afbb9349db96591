// A recording's ringing on every key within three octaves of its own. A key that is struck again adds to what
// still rings. Decay times shrink as the pitch rises, as those of a scaled body do.
#include "chladni/response.hpp"
#include "dsp/kernels.hpp"
#include "instruments/action.hpp"
#include "instruments/instrument.hpp"
#include "require.hpp"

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

// About the mean square of what all outputs hear of some modes.
float power_of(const Resonators& bank, std::size_t first, std::size_t end) {
  float square = 0;
  for (std::size_t i = first; i < end && bank.spring[i] > 0; ++i) {
    for (std::size_t at = i; at < bank.of_d.size(); at += bank.size())
      square += bank.twice_energy(i) *
                (bank.of_d[at] * bank.of_d[at] / bank.spring[i] + bank.of_v[at] * bank.of_v[at]);
  }
  return square;
}

class ReplayVoices final : public Instrument {
 public:
  ReplayVoices(const ModalDatabase& database, double rate_hz, PreparedBody& prepared)
      : damped_share_(static_cast<float>(-std::expm1(-database.replay->damper_per_s / rate_hz))),
        action_(rate_hz),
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
      if (number == root) prepared.own_body_modes = count;
      Resonators& bank = keys_.at(number).bank = Resonators(count, sums_.size());
      bank.active = 0;
      for (std::size_t i = 0; i < count; ++i) {
        const Oscillator oscillator =
            Oscillator::of_mode(ratio * sounds[i].frequency_hz, sounds[i].loss_factor, rate_hz);
        bank.tune(i, oscillator);
        for (std::size_t listener = 0; listener < sums_.size(); ++listener)
          bank.set_tail(listener, i, oscillator.tail_for(sounds[i].ringing_pa[listener]));
      }
    }
  }

  void apply(const Event& event, std::size_t sample) override {
    action_.apply(event);
    if (event.type != Event::Type::kKeyDown || event.value == 0) return;
    Key& key = keys_[event.key];
    for (std::size_t i = 0; i < key.bank.active; ++i) {
      key.bank.d[i] *= key.gain;
      key.bank.v[i] *= key.gain;
    }
    key.gain = 1;
    key.blows[sample] += event.value * std::sqrt(event.value);
    key.bank.active = key.bank.size();
  }

  void add_sound(std::span<float> pressures) override {
    action_.step();
    for (int number = 0; number < kKeysInChannel; ++number) {
      Key& key = keys_[number];
      if (key.bank.active == 0) continue;
      std::ranges::fill(sums_, TileBlock{});
      kernels_.step_body(key.bank, {key.blows.data(), places_});
      key.blows = {};
      const float kept = 1 - damped_share_ * action_.damper(number);
      for (std::size_t n = 0; n < kBlock; ++n, key.gain *= kept) {
        for (std::size_t listener = 0; listener < sums_.size(); ++listener)
          pressures[listener * kBlock + n] += key.gain * sum_of_lanes(sums_[listener][n]);
      }
      if ((blocks_ + number) % kBlocksPerShedding != 0) continue;
      key.bank.shed([&key](std::size_t first, std::size_t end) {
        return power_of(key.bank, first, end) * key.gain * key.gain <= kInaudiblePa * kInaudiblePa;
      });
    }
    ++blocks_;
  }

  void silence() override {
    for (Key& key : keys_) {
      key.bank.stop();
      key.bank.active = 0;
      key.blows = {};
    }
  }

  void reset() override {
    silence();
    action_.reset();
    blocks_ = 0;
  }

  [[nodiscard]] bool has_key(int key) const override { return keys_[key].bank.size() > 0; }

 private:
  struct Key {
    Resonators bank = Resonators();
    Samples blows{};
    float gain = 1;  // Which a damper lowers. The state takes it over at the next blow.
  };

  Kernels kernels_ = best_kernels();
  float damped_share_;  // In a sample.
  std::array<Key, kKeysInChannel> keys_;
  Action action_;
  std::vector<TileBlock> sums_;  // [listener]
  std::vector<Tile*> places_;
  std::size_t blocks_ = 0;
};

std::unique_ptr<Instrument> mount_replay(const ModalDatabase& database, const PlayerSettings& settings,
                                         PreparedBody& prepared) {
  prepared = prepare_body(database, settings);
  if (settings.driven_points.empty()) prepared.radiation.advance = 0;
  return std::make_unique<ReplayVoices>(database, settings.rate_hz, prepared);
}

void validate_replay(const ModalDatabase& database) {
  require(!database.ports.empty() && all_within({1.0 * database.replay->root_key}, 0, 127) &&
              all_within({database.replay->damper_per_s}, 0, 1e3),
          "the replay is impossible");
}

InstrumentSummary summarise_replay(const ModalDatabase& database) {
  constexpr std::array kNames{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
  const int key = std::clamp(database.replay->root_key, 0, 127);
  return {"replay", "as recorded on " + (kNames.at(key % 12) + std::to_string(key / 12 - 1)), key};
}

}  // namespace

extern const InstrumentKind kReplayKind{
    [](const ModalDatabase& database) { return database.replay.has_value(); }, validate_replay,
    summarise_replay, mount_replay};

}  // namespace chladni
