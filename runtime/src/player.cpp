#include "chladni/player.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "dsp/body.hpp"
#include "dsp/flush_denormals.hpp"
#include "instruments/lute/lute_strings.hpp"
#include "instruments/percussion/ensemble.hpp"
#include "instruments/piano/piano_strings.hpp"
#include "instruments/replay/replay_voices.hpp"
#include "prepare.hpp"

namespace chladni {

// Gathers the host's frames into whole blocks, on a grid of its own, and hands back the block before.
class Player::Engine {
 public:
  Engine(Prepared prepared, bool longitudinal, const Kernels& kernels)
      : modes(std::move(prepared.body)),
        body(modes, prepared.radiation, modes.keys.rows() > 0, kernels),
        advance(prepared.radiation.advance),
        spread(prepared.radiation.spread),
        forces(kBlock * body.port_stride()),
        pressures(kBlock * prepared.radiation.listeners.size()) {
    if (!prepared.courses.empty()) strings.emplace(std::move(prepared.courses), modes, longitudinal, kernels);
  }

  void mount_percussion(const ModalDatabase& database, const PlayerSettings& settings,
                        const Kernels& kernels) {
    percussion.emplace(database, settings, kernels);
    if (modes.ports() == 0) advance = percussion->travel_samples();
    spread = std::max(0L, percussion->travel_samples() - advance);
    percussion->set_advance(advance);
  }

  void apply(Event event) {
    if (std::isnan(event.value) || event.key < 0 || event.key >= kKeysInChannel * (lute ? 17 : 1)) return;
    event.value = std::clamp(event.value, 0.0F, 1.0F);
    if (lute) lute->apply(event, filled);
    if (event.type == Event::Type::kSilence && (!lute || lute->is_idle())) silence();
    if (strings) strings->apply(event, filled);
    if (percussion) percussion->apply(event, filled);
    if (replay) replay->apply(event, filled);
  }

  // Takes in and gives out frames that lie within one block.
  void exchange(std::span<float* const> outputs, std::span<const float* const> inputs, std::size_t start,
                std::size_t count) {
    for (std::size_t point = 0; point < std::min(inputs.size(), modes.ports() - modes.first_point); ++point) {
      for (std::size_t i = 0; i < count && inputs[point] != nullptr; ++i) {
        const float force = inputs[point][start + i];
        forces[(filled + i) * body.port_stride() + modes.first_point + point] =
            std::isfinite(force) ? force : 0;
      }
    }
    for (std::size_t channel = 0; channel < std::min(outputs.size(), pressures.size() / kBlock); ++channel) {
      if (outputs[channel] != nullptr)
        std::copy_n(&pressures[channel * kBlock + filled], count, outputs[channel] + start);
    }
    filled += count;
    if (filled == kBlock) step();
  }

  void step() {
    if (strings) strings->step(body.displacement_ahead(), forces.data());
    if (lute) lute->step(body.displacement_ahead(), forces.data());
    if (modes.ports() > 0) {
      body.step(forces.data(), lute && !lute->is_acoustic() ? nullptr : pressures.data());
    } else {
      std::ranges::fill(pressures, 0);
    }
    if (lute) lute->amplify(pressures);
    if (percussion) percussion->step(pressures.data());
    if (replay) replay->step(pressures.data());
    // An absurd force can overflow the state. No air carries a thousand atmospheres, so start afresh.
    constexpr float kAbsurdPa = 1e8F;
    if (!std::ranges::all_of(pressures, [](float pressure) { return std::abs(pressure) < kAbsurdPa; }))
      silence();
    std::ranges::fill(forces, 0);
    filled = 0;
  }

  void silence() {
    body.reset();
    if (strings) strings->silence();
    if (lute) lute->silence();
    if (percussion) percussion->silence();
    if (replay) replay->silence();
    std::ranges::fill(forces, 0);
    std::ranges::fill(pressures, 0);
  }

  BodyModes modes;
  Body body;
  std::optional<PianoStrings> strings;
  std::optional<LuteStrings> lute;
  std::optional<Ensemble> percussion;
  std::optional<ReplayVoices> replay;
  long advance;
  std::size_t spread;
  Floats forces;     // [sample][port]
  Floats pressures;  // [listener][sample]
  std::size_t filled = 0;
};

Player::Player(const ModalDatabase& database, const PlayerSettings& settings)
    : engine_(std::make_unique<Engine>(prepare(database, settings), settings.longitudinal_modes,
                                       best_kernels())) {
  if (settings.strings && database.lute) {
    engine_->lute.emplace(*database.lute, engine_->modes, best_kernels());
    return;
  }
  if (settings.strings && database.percussion) engine_->mount_percussion(database, settings, best_kernels());
  if (settings.strings && database.replay) {
    engine_->replay.emplace(database, settings.rate_hz, best_kernels());
    if (engine_->modes.ports() == 0) engine_->advance = 0;
  }
}

Player::~Player() = default;
Player::Player(Player&& other) noexcept = default;
Player& Player::operator=(Player&& other) noexcept = default;

void Player::process(std::span<float* const> outputs, std::size_t frames, std::span<const Event> events,
                     std::span<const float* const> forces) noexcept {
  const FlushDenormals flush;
  for (std::size_t done = 0; done < frames;) {
    for (; !events.empty() && events.front().frame <= done; events = events.subspan(1))
      engine_->apply(events.front());
    const std::size_t until = events.empty() ? frames : std::min<std::size_t>(frames, events.front().frame);
    const std::size_t count = std::min(until - done, kBlock - engine_->filled);
    engine_->exchange(outputs, forces, done, count);
    done += count;
  }
  for (const Event& event : events) engine_->apply(event);
}

void Player::reset() noexcept {
  engine_->silence();
  engine_->filled = 0;
  if (engine_->strings) engine_->strings->reset();
  if (engine_->lute) engine_->lute->reset();
  if (engine_->replay) engine_->replay->reset();
}

std::size_t Player::channels() const noexcept { return engine_->pressures.size() / kBlock; }
std::size_t Player::latency_frames() const noexcept { return kBlock + engine_->spread; }
long Player::frames_early() const noexcept { return engine_->advance - static_cast<long>(kBlock); }
bool Player::has_key(int key) const noexcept {
  return (engine_->strings && engine_->strings->has_key(key)) ||
         (engine_->lute && engine_->lute->has_key(key)) ||
         (engine_->percussion && engine_->percussion->has_key(key)) ||
         (engine_->replay && engine_->replay->has_key(key));
}
bool Player::hears_channels() const noexcept { return engine_->lute.has_value(); }
std::optional<StringStatus> Player::string_status(std::size_t string) const noexcept {
  return engine_->lute && string < engine_->lute->size() ? std::optional(engine_->lute->status(string))
                                                         : std::nullopt;
}
std::size_t Player::body_modes() const noexcept {
  return engine_->modes.modes.size() + (engine_->percussion ? engine_->percussion->modes() : 0) +
         (engine_->replay ? engine_->replay->modes() : 0);
}
std::size_t Player::string_modes() const noexcept {
  return engine_->strings ? engine_->strings->modes() : engine_->lute ? engine_->lute->modes() : 0;
}

double Player::energy_j() const {
  std::vector<double> now;
  std::vector<double> before;
  const double in_body = engine_->body.energy_j(engine_->modes, now, before) +
                         (engine_->percussion ? engine_->percussion->energy_j() : 0);
  if (engine_->lute) return in_body + engine_->lute->energy_j(engine_->modes, now, before);
  return in_body + (engine_->strings ? engine_->strings->energy_j(engine_->modes, now, before) : 0);
}

}  // namespace chladni
