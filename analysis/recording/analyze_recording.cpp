#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <random>

#include "analysis/recording/lines.hpp"
#include "analysis/recording/tone.hpp"
#include "chladni/database.hpp"
#include "model/reject.hpp"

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

// A well-tuned bell is a harmonic series with gaps and a tierce, so a clear bell comes first.
void recognise(Tone& tone, Source wanted) {
  std::vector<HeardPartial> as_string = tone.partials;
  const std::optional<StringLaw> law = wanted == Source::kUnknown || wanted == Source::kString
                                           ? name_string_partials(as_string, wanted == Source::kString)
                                           : std::nullopt;
  const bool gapless = std::ranges::count_if(as_string, [](const HeardPartial& partial) {
                         return partial.number >= 1 && partial.number <= 7;
                       }) == 7;
  if ((wanted == Source::kBell || (wanted == Source::kUnknown && !gapless)) &&
      name_bell_partials(tone.partials, wanted == Source::kBell)) {
    tone.source = Source::kBell;
  } else if (law) {
    tone.source = Source::kString;
    tone.string = law;
    tone.partials = as_string;
  } else if (wanted == Source::kString || wanted == Source::kBell) {
    reject("has too few partials that could be a {}'s", wanted == Source::kBell ? "bell" : "string");
  }
}

}  // namespace

Tone analyze_recording(const Recording& recording, const std::string& name, const ToneRequest& request) try {
  const double rate_hz = recording.rate_hz;
  Tone tone;
  const Strike strike = choose_strike(recording, tone.warnings);
  const std::size_t length = strike.end - strike.free;
  tone.channels = recording.channels.size();
  tone.onset_s = static_cast<double>(strike.onset) / rate_hz;
  tone.end_s = static_cast<double>(strike.end) / rate_hz;
  const double top_hz = std::min(request.highest_hz.value_or(20000), kHighestRadiatedHz);
  if (request.highest_hz > top_hz)
    tone.warnings.push_back(fmt::format("is analysed only up to {:.0f} Hz", top_hz));
  const auto is_outside = [&](const Pole& pole) {
    return pole.hertz(rate_hz) < request.lowest_hz.value_or(0) || pole.hertz(rate_hz) > top_hz;
  };

  PoleFit fit = find_poles(dithered(signals_of(recording, strike.free, strike.end)), rate_hz, top_hz);
  std::vector<LineGroup> groups = group_lines(fit, length, rate_hz);
  for (LineGroup& group : groups) std::erase_if(group.poles, is_outside);
  const AttackStretch attack(recording, strike);
  leave_out_knock(groups, fit.poles, attack, length);
  leave_out_steady(groups, length, rate_hz, tone.warnings);
  if (groups.empty()) throw InputError("holds no partial that stands out of the noise");

  add_partials(tone, groups, attack, length, rate_hz);
  for (const Pole& pole : imitate_rest(recording, strike, fit.poles, groups)) {
    if (!is_outside(pole)) tone.diffuse.push_back(ringing_of(pole, length, rate_hz));
  }
  std::ranges::stable_sort(tone.diffuse, {}, &Ringing::frequency_hz);
  recognise(tone, request.source);
  for (std::string& warning : tone.warnings) warning.insert(0, name + ": ");
  tone.warnings.insert(tone.warnings.begin(), recording.warnings.begin(), recording.warnings.end());
  return tone;
} catch (const InputError& error) {
  throw InputError(name + ": " + error.what());
}

}  // namespace chladni
