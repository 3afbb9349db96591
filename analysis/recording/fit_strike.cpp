#include "analysis/recording/fit_strike.hpp"

#include <algorithm>
#include <array>
#include <random>

#include "analysis/recording/recognise.hpp"

namespace chladni {
namespace {

// Without any noise, as in a rendered file, the search would go on to fit its own rounding errors.
Signals dithered(Signals signals) {
  constexpr double kShare = 5e-4;
  const double count = static_cast<double>(signals.size() * signals.front().size());
  const double step = kShare * std::sqrt(12 * sum_of_squares(signals) / count) / 4294967296.0;
  std::mt19937 generator(1827);
  for (std::vector<double>& signal : signals) {
    for (double& sample : signal) sample += step * (static_cast<double>(generator()) - 2147483647.5);
  }
  return signals;
}

Ringing ringing_of(const Pole& pole, std::size_t length, double rate_hz) {
  return {pole.hertz(rate_hz), pole.decay() * rate_hz, pole.amplitude, pole.energy(length)};
}

void add_partials(Tone& tone, const std::vector<LineGroup>& groups, const AttackStretch& attack,
                  std::size_t length, double rate_hz) {
  std::array<double, 2> energies{};  // Of the exponential partials, and of the averaged ones.
  for (const LineGroup& group : groups) {
    HeardPartial& partial = tone.partials.emplace_back();
    partial.is_averaged = group.is_averaged;
    for (const Pole& pole : group.poles)
      partial.ringings.push_back(ringing_of(attack.from_onset(pole), length, rate_hz));
    energies.at(group.is_averaged ? 1 : 0) += partial.energy();
  }
  std::ranges::sort(tone.partials, {}, &HeardPartial::frequency_hz);
  if (energies[1] > energies[0])
    tone.warnings.emplace_back(
        "does not decay exponentially, as after a compressor or a fade or in a live room; the decay times "
        "are means, and the recording's own");
}

// Without a few milliseconds before the strike, any tone may have been there all along. Only in under a
// second is a loud one more likely the note's own, so the background is then taken to be 25 dB under the
// sound.
double background_of(const Recording& recording, const Strike& strike) {
  const std::size_t frames = std::min(strike.onset, static_cast<std::size_t>(0.1 * recording.rate_hz));
  if (static_cast<double>(frames) <= 0.003 * recording.rate_hz) {
    const double length = static_cast<double>(strike.end - strike.free);
    return length < recording.rate_hz
               ? 0.003 * sum_of_squares(signals_of(recording, strike.free, strike.end)) / length
               : HUGE_VAL;
  }
  const std::size_t first = strike.onset - frames;
  return sum_of_squares(signals_of(recording, first, first + (frames + 1) / 2)) * 2 /
         static_cast<double>(frames);
}

bool holds_all_strong(const StringLaw& law, const std::vector<HeardPartial>& partials) {
  constexpr double kStrongDb = 12;
  constexpr int kHighestNumber = 200;
  double top_db = -1e9;
  for (const HeardPartial& partial : partials) top_db = std::max(top_db, partial.strongest().level_db());
  return std::ranges::all_of(partials, [&](const HeardPartial& partial) {
    for (int number = 1; number <= kHighestNumber; ++number) {
      if (std::abs(law.partial_hz(number) - partial.frequency_hz()) < 0.1 * law.f0_hz) return true;
    }
    return partial.strongest().level_db() < top_db - kStrongDb;
  });
}

}  // namespace

std::optional<FittedStrike> fit_strike(const Recording& recording, const Strike& strike,
                                       const std::vector<HumLine>& hum, Band band) {
  const double rate_hz = recording.rate_hz;
  const std::size_t length = strike.end - strike.free;
  const PoleFit found =
      find_poles(dithered(signals_of(recording, strike.free, strike.end)), rate_hz, band.highest_hz);
  FittedStrike fitted{.strike = strike, .poles = found.poles, .groups = group_lines(found, length, rate_hz)};
  for (LineGroup& group : fitted.groups)
    std::erase_if(group.poles, [&](const Pole& pole) { return !band.holds(pole.hertz(rate_hz)); });
  const AttackStretch attack(recording, strike);
  leave_out_knock(fitted.groups, fitted.poles, attack, length);
  leave_out_hum(fitted.groups, hum, length, rate_hz);
  fitted.timbre = timbre_of(recording, strike);
  const StringMatch series = match_string(fitted.timbre.lines, std::nullopt);
  const bool is_string = series.likeness >= Likeness::kClear;
  if (fitted.timbre.dies_away)
    keep_slow_partials(fitted.groups, is_string ? std::optional(series.law) : std::nullopt,
                       background_of(recording, strike), length, rate_hz);
  fitted.steady_hz = leave_out_steady(fitted.groups, length, rate_hz);
  if (fitted.groups.empty()) return std::nullopt;
  if (!fitted.steady_hz.empty()) fitted.timbre = timbre_of(recording, strike, fitted.steady_hz);
  Tone& tone = fitted.tone;
  tone.channels = recording.channels.size();
  tone.onset_s = static_cast<double>(strike.onset) / rate_hz;
  tone.end_s = static_cast<double>(strike.end) / rate_hz;
  add_partials(tone, fitted.groups, attack, length, rate_hz);
  // In a harmonic series, the products fall on the partials themselves. But they can also fill a plate's
  // modes out into one.
  if (strike.is_saturated && !(is_string && holds_all_strong(series.law, tone.partials)))
    leave_out_intermodulation(tone.partials, static_cast<double>(strike.free - strike.onset) / rate_hz);
  return fitted;
}

std::vector<Ringing> diffuse_ringings(const Recording& recording, const FittedStrike& fitted, Band band) {
  std::vector<Ringing> ringings;
  for (const Pole& pole : imitate_rest(recording, fitted.strike, fitted.poles, fitted.groups)) {
    if (band.holds(pole.hertz(recording.rate_hz)))
      ringings.push_back(ringing_of(pole, fitted.strike.end - fitted.strike.free, recording.rate_hz));
  }
  std::ranges::stable_sort(ringings, {}, &Ringing::frequency_hz);
  return ringings;
}

}  // namespace chladni
