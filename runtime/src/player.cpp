#include "chladni/player.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "dsp/body.hpp"
#include "dsp/flush_denormals.hpp"
#include "instruments/instrument.hpp"
#include "require.hpp"

namespace chladni {
namespace {

std::unique_ptr<Instrument> mount(const ModalDatabase& database, const PlayerSettings& settings,
                                  PreparedBody& prepared) {
  validate(database);
  require_rate(settings.rate_hz);
  const std::vector<const InstrumentKind*> kinds = kinds_in(database);
  if (!settings.strings || kinds.empty()) {
    prepared = prepare_body(database, settings);
    return std::make_unique<Instrument>();
  }
  std::unique_ptr<Instrument> instrument = kinds.front()->mount(database, settings, prepared);
  if (kinds.size() > 1)
    prepared.warnings.push_back("has several instruments, and only this plays: " +
                                describe_instrument(database));
  return instrument;
}

}  // namespace

// Gathers the host's frames into whole blocks, on a grid of its own, and hands back the block before.
class Player::Engine {
 public:
  Engine(const ModalDatabase& database, const PlayerSettings& settings)
      : instrument(mount(database, settings, prepared)),
        by_channel(settings.strings && midi_channels(database) == MidiChannels::kByChannel),
        body(prepared.body, prepared.radiation),
        forces(kBlock * body.port_stride()),
        pressures(kBlock * database.listeners.size()) {}

  void apply(Event event) {
    if (std::isnan(event.value) || event.key < 0 || event.key >= kKeysInChannel * (by_channel ? 17 : 1))
      return;
    event.value = std::clamp(event.value, 0.0F, 1.0F);
    instrument->apply(event, filled);
    if (event.type == Event::Type::kSilence && !instrument->outlasts_silence()) silence();
  }

  // Takes in and gives out frames that lie within one block.
  void exchange(std::span<float* const> outputs, std::span<const float* const> inputs, std::size_t start,
                std::size_t count) {
    assert(filled + count <= kBlock);
    const std::size_t first_point = prepared.body.first_point;
    for (std::size_t point = 0; point < std::min(inputs.size(), prepared.body.ports() - first_point);
         ++point) {
      for (std::size_t i = 0; i < count && inputs[point] != nullptr; ++i) {
        const float force = inputs[point][start + i];
        forces[(filled + i) * body.port_stride() + first_point + point] = std::isfinite(force) ? force : 0;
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
    instrument->add_forces(body.free_displacement(), forces.data());
    if (prepared.body.ports() > 0) {
      body.step(forces.data(), prepared.body_is_heard ? pressures.data() : nullptr);
    } else {
      std::ranges::fill(pressures, 0);
    }
    instrument->add_sound(pressures);
    // An absurd force can overflow the state. No air carries a thousand atmospheres, so start afresh.
    constexpr float kAbsurdPa = 1e8F;
    if (!std::ranges::all_of(pressures, [](float pressure) { return std::abs(pressure) < kAbsurdPa; }))
      silence();
    std::ranges::fill(forces, 0);
    filled = 0;
  }

  void silence() {
    body.reset();
    instrument->silence();
    std::ranges::fill(forces, 0);
    std::ranges::fill(pressures, 0);
  }

  PreparedBody prepared;
  std::unique_ptr<Instrument> instrument;
  bool by_channel;
  Body body;
  Floats forces;     // [sample][port]
  Floats pressures;  // [listener][sample]
  std::size_t filled = 0;
};

Player::Player(const ModalDatabase& database, const PlayerSettings& settings)
    : engine_(std::make_unique<Engine>(database, settings)) {}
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
  engine_->instrument->reset();
}

std::size_t Player::channels() const noexcept { return engine_->pressures.size() / kBlock; }
std::size_t Player::latency_frames() const noexcept { return kBlock + engine_->prepared.radiation.spread; }
long Player::frames_early() const noexcept { return engine_->prepared.radiation.advance - long{kBlock}; }
bool Player::has_key(int key) const noexcept {
  return key >= 0 && key < kKeysInChannel && engine_->instrument->has_key(key);
}
bool Player::hears_channels() const noexcept { return engine_->by_channel; }
std::optional<StringStatus> Player::string_status(std::size_t string) const noexcept {
  return engine_->instrument->string_status(string);
}
std::size_t Player::body_modes() const noexcept {
  return engine_->prepared.body.modes.size() + engine_->prepared.own_body_modes;
}
std::size_t Player::string_modes() const noexcept { return engine_->prepared.string_modes; }
const std::vector<std::string>& Player::warnings() const noexcept { return engine_->prepared.warnings; }

double Player::energy_j() const {
  std::vector<std::array<double, 2>> bridge;
  const double in_body = engine_->body.energy_j(engine_->prepared.body, bridge);
  return in_body + engine_->instrument->energy_j(bridge);
}

}  // namespace chladni
