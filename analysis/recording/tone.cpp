#include "analysis/recording/tone.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace chladni {

double Ringing::level_db() const {
  double power = 0;
  for (const Complex value : amplitude) power += std::norm(value);
  return 10 * std::log10(power / static_cast<double>(amplitude.size()));
}

double Ringing::t60_s() const { return 3 * std::numbers::ln10 / decay_per_s; }

double HeardPartial::energy() const {
  double sum = 0;
  for (const Ringing& ringing : ringings) sum += ringing.energy;
  return sum;
}

double HeardPartial::frequency_hz() const {
  double sum = 0;
  for (const Ringing& ringing : ringings) sum += ringing.energy * ringing.frequency_hz;
  return sum / energy();
}

const Ringing& HeardPartial::strongest() const {
  return *std::ranges::max_element(ringings, {}, &Ringing::energy);
}

std::optional<double> HeardPartial::beat_hz() const {
  constexpr double kFaintestShare = 1e-3;
  const Ringing& first = strongest();
  const Ringing* second = nullptr;
  for (const Ringing& other : ringings) {
    const double turning = 2 * std::numbers::pi * std::abs(other.frequency_hz - first.frequency_hz);
    if (turning > std::abs(other.decay_per_s - first.decay_per_s) &&
        other.energy > (second != nullptr ? second->energy : kFaintestShare * first.energy))
      second = &other;
  }
  return second != nullptr ? std::optional(std::abs(second->frequency_hz - first.frequency_hz))
                           : std::nullopt;
}

std::optional<std::pair<Ringing, Ringing>> HeardPartial::stages() const {
  const Ringing& prompt = *std::ranges::max_element(ringings, {}, &Ringing::level_db);
  const Ringing* after = nullptr;
  for (const Ringing& other : ringings) {
    if (other.decay_per_s < prompt.decay_per_s / 1.8 && (after == nullptr || other.energy > after->energy))
      after = &other;
  }
  return after != nullptr ? std::optional(std::pair(prompt, *after)) : std::nullopt;
}

double StringLaw::partial_hz(int number) const {
  return number * f0_hz * std::sqrt(1 + inharmonicity * number * number);
}

std::vector<Tone::Member> Tone::ringings() const {
  std::vector<Member> members;
  for (const HeardPartial& partial : partials) {
    for (const Ringing& ringing : partial.ringings) members.push_back({&partial, &ringing});
  }
  std::ranges::stable_sort(members, {}, [](const Member& member) {
    return std::hypot(2 * std::numbers::pi * member.ringing->frequency_hz, member.ringing->decay_per_s);
  });
  return members;
}

std::string_view name_of(Source source) {
  constexpr std::array kNames{"", "string", "bar", "drum", "bell", "body"};
  return kNames.at(static_cast<std::size_t>(source));
}

}  // namespace chladni
