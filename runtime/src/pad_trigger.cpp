#include "chladni/pad_trigger.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/lowpass.hpp"
#include "require.hpp"

namespace chladni {
namespace {

constexpr double kWindowS = 0.008;
// No hand strikes again sooner, but a stick's own bounce and the pad's attack last about as long.
constexpr std::size_t kDeafWindows = 3;
// A new hit must outgrow the ringing of the last, whose envelope is held and sinks this much in a
// millisecond.
constexpr double kLeastRise = 1.5;
constexpr double kHeldShare = 0.985;
constexpr double kOffsetHz = 20;

}  // namespace

PadTrigger::PadTrigger(double rate_hz, const PadSettings& settings) : rate_hz_(rate_hz), window_(0) {
  require_rate(rate_hz);
  window_ = static_cast<std::size_t>(kWindowS * rate_hz);
  set(settings);
}

void PadTrigger::set(const PadSettings& settings) noexcept {
  for (float PadSettings::*field : {&PadSettings::threshold, &PadSettings::full_level, &PadSettings::band_hz,
                                    &PadSettings::centre_hz, &PadSettings::edge_hz})
    settings_.*field =
        std::isfinite(settings.*field) && settings.*field > 0 ? settings.*field : PadSettings{}.*field;
  warped_band_ = std::tan(std::numbers::pi * std::min(settings_.band_hz / rate_hz_, 0.4));
}

// Butterworth's, of order 4, as two state-variable filters.
double PadTrigger::lowpass(double sample) noexcept {
  sample = step_lowpass(sample, warped_band_, 1.847759, state_.filters[0]);
  return step_lowpass(sample, warped_band_, 0.765367, state_.filters[1]);
}

PadHit PadTrigger::judge() const noexcept {
  const double level = std::sqrt(state_.energy / static_cast<double>(window_));
  const double chord = std::sqrt(state_.low_change / (state_.low_energy + 1e-60));
  const double tone_hz = std::asin(std::min(1.0, chord / 2)) * rate_hz_ / std::numbers::pi;
  const double place =
      std::log(tone_hz / settings_.centre_hz) / std::log(settings_.edge_hz / settings_.centre_hz);
  return {static_cast<float>(std::min(1.0, std::pow(level / settings_.full_level, 2.0 / 3))),
          static_cast<float>(std::isfinite(place) ? std::clamp(place, 0.0, 1.0) : 0),
          static_cast<float>(level), static_cast<float>(tone_hz)};
}

std::optional<PadHit> PadTrigger::listen(float sample) noexcept {
  State& state = state_;
  const double input = std::abs(sample) < 1e6F ? sample : state.offset;
  if (!state.started) state.offset = std::abs(input) < 0.1 ? input : 0;
  state.started = true;
  // The tiny term keeps silence from sinking into denormal numbers.
  const double clean = input - state.offset + 1e-20;
  state.offset += 2 * std::numbers::pi * kOffsetHz / rate_hz_ * clean;
  const double low_before = state.low;
  state.low = lowpass(clean + 1e-20);
  state.crests.front() = std::max(state.crests.front(), std::abs(clean));
  if (++state.tick * 8 >= window_) {
    state.tick = 0;
    state.held = std::max({kHeldShare * state.held, state.crests.back(), 1e-20});
    std::shift_right(state.crests.begin(), state.crests.end(), 1);
    state.crests.front() = 0;
  }
  if (state.age == 0) {
    if (std::abs(clean) < std::max<double>(settings_.threshold, kLeastRise * state.held)) return std::nullopt;
    state.energy = state.low_energy = state.low_change = 0;
  }
  state.energy += clean * clean;
  state.low_energy += state.low * state.low;
  state.low_change += (state.low - low_before) * (state.low - low_before);
  state.age = (state.age + 1) % (kDeafWindows * window_);
  return state.age == window_ ? std::optional(judge()) : std::nullopt;
}

}  // namespace chladni
