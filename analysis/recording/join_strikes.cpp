#include "analysis/recording/join_strikes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace chladni {
namespace {

// A partial as one strike shows it.
struct Sighting {
  const Tone* strike = nullptr;
  const HeardPartial* partial = nullptr;
  double frequency_hz = 0;
  double merit = 0;

  Sighting(const Tone& tone, const HeardPartial& heard)
      : strike(&tone), partial(&heard), frequency_hz(heard.frequency_hz()) {
    // The next strike may come before it has shown its decay.
    merit = heard.energy() * std::pow(std::min(1.0, heard.strongest().decay_per_s * seconds() / 2), 2);
  }

  [[nodiscard]] double seconds() const { return strike->end_s - strike->onset_s; }
  [[nodiscard]] double half_width_hz() const {
    return partial->strongest().decay_per_s / (2 * std::numbers::pi);
  }
};

// The hand that holds a plate moves its modes a little from tap to tap, and the force of the blow moves those
// of a string or a head, whose decays are then not exponential.
bool is_same_mode(const Sighting& a, const Sighting& b) {
  const double share = a.partial->is_averaged || b.partial->is_averaged ? 0.01 : 0.004;
  const double reach_hz =
      std::max({share * a.frequency_hz, 1.5 * std::min(a.half_width_hz(), b.half_width_hz()),
                0.5 / std::min(a.seconds(), b.seconds())});
  return std::abs(a.frequency_hz - b.frequency_hz) < reach_hz;
}

// Whether the strongest partial of one is a strong one of the other.
bool shares_strongest(const Tone& one, const Tone& other) {
  const Sighting strongest(one, *std::ranges::max_element(one.partials, {}, &HeardPartial::energy));
  const double least = 0.01 * std::ranges::max_element(other.partials, {}, &HeardPartial::energy)->energy();
  return std::ranges::any_of(other.partials, [&](const HeardPartial& partial) {
    return partial.energy() > least && is_same_mode(strongest, {other, partial});
  });
}

// The logarithm of the ratio of its two strongest partials. Fainter ones may still ring from the strike
// before.
double main_interval(const Tone& tone) {
  std::vector<HeardPartial> partials = tone.partials;
  std::ranges::partial_sort(partials, partials.begin() + 2, std::greater<>(), &HeardPartial::energy);
  return std::abs(std::log(partials[1].frequency_hz() / partials[0].frequency_hz()));
}

}  // namespace

bool has_long_series(const Tone& tone) {
  return std::ranges::count_if(tone.partials,
                               [](const HeardPartial& partial) { return partial.number > 0; }) >= 5;
}

// A tap at a node hides modes, and what is left can pass for another source or for none.
bool is_same_source(const Tone& first, const Tone& second) {
  constexpr double kQuarterTone = 0.03;
  const bool same_pitch = std::abs(second.pitch_hz / first.pitch_hz - 1) < kQuarterTone;
  if (first.source != second.source) {
    if (has_long_series(first) || has_long_series(second)) return false;
    return first.source != Source::kDrum || same_pitch || shares_strongest(second, first);
  }
  // Notes an octave apart share partials, too.
  if (first.source == Source::kString || first.source == Source::kBell) return same_pitch;
  // The bars of one instrument have the same proportions, and two pairs of a plate's modes have not.
  const bool is_other_shape = first.source == Source::kBar && first.partials.size() > 1 &&
                              second.partials.size() > 1 &&
                              std::abs(main_interval(second) - main_interval(first)) > 0.2;
  return first.source == Source::kBody || is_other_shape || same_pitch || shares_strongest(second, first);
}

std::vector<HeardPartial> join_partials(const std::vector<Tone>& strikes) {
  constexpr double kFirstStrikeBonus = 4;
  constexpr double kFaintestShare = 1e-6;
  constexpr std::size_t kMostPartials = 1000;
  std::vector<Sighting> sightings;
  for (const Tone& strike : strikes) {
    for (const HeardPartial& partial : strike.partials)
      sightings.emplace_back(strike, partial).merit *= &strike == strikes.data() ? kFirstStrikeBonus : 1;
  }
  std::ranges::stable_sort(sightings, std::greater<>(), &Sighting::merit);
  std::vector<Sighting> kept;
  std::vector<HeardPartial> partials;
  for (const Sighting& sighting : sightings) {
    const auto repeats = [&](const Sighting& other) {
      return other.strike != sighting.strike && is_same_mode(sighting, other);
    };
    const bool is_wanted =
        sighting.strike == strikes.data() ||
        (sighting.merit > kFaintestShare * sightings.front().merit && kept.size() < kMostPartials);
    if (!is_wanted || std::ranges::any_of(kept, repeats)) continue;
    kept.push_back(sighting);
    partials.push_back(
        {.ringings = sighting.partial->ringings, .is_averaged = sighting.partial->is_averaged});
  }
  std::ranges::sort(partials, {}, &HeardPartial::frequency_hz);
  return partials;
}

}  // namespace chladni
