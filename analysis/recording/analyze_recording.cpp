#include <fmt/format.h>

#include <algorithm>
#include <array>

#include <numeric>
#include <random>
#include "analysis/recording/attack.hpp"
#include "analysis/recording/diffuse.hpp"
#include "analysis/recording/lines.hpp"
#include "analysis/recording/naming.hpp"
#include "analysis/recording/strikes.hpp"
#include "chladni/database.hpp"
#include "chladni/error.hpp"

namespace chladni {
namespace {

constexpr double kShortestS = 0.03;
constexpr double kLongestS = 60;
constexpr std::size_t kFewestFrames = 64;

// Without any noise, as in a rendered file, the search would go on to fit its own rounding errors.
Signals dithered(Signals signals) {
  constexpr double kShare = 5e-4;
  double energy = 0;
  for (const std::vector<double>& signal : signals)
    energy += std::inner_product(signal.begin(), signal.end(), signal.begin(), 0.0);
  const double step = kShare *
                      std::sqrt(12 * energy / static_cast<double>(signals.size() * signals.front().size())) /
                      4294967296.0;
  std::mt19937 generator(1827);
  for (std::vector<double>& signal : signals) {
    for (double& sample : signal) sample += step * (static_cast<double>(generator()) - 2147483647.5);
  }
  return signals;
}

// Takes the blow's own noise out of the groups, and returns the other poles. Beside what the attack shows to
// be such, that is whatever is both faint and far more damped than the sound as a whole, or lies 37 dB under
// another within its width.
std::vector<Pole> leave_out_knock(std::vector<Pole> poles, const AttackStretch& attack, std::size_t length,
                                  std::vector<LineGroup>& groups) {
  double energy = 1e-300;
  double losses = 0;
  for (const Pole& pole : poles) {
    energy += pole.energy(length);
    losses += pole.energy(length) * pole.width(length) / pole.angle();
  }
  const std::vector<Pole> all = poles;
  const auto hides = [length](const Pole& strong, const Pole& weak) {
    return std::abs(strong.angle() - weak.angle()) < 2 * strong.width(length) &&
           weak.energy(1) < 2e-4 * strong.energy(1);
  };
  const auto is_knock = [&](const Pole& pole) {
    return attack.is_knock(pole) ||
           std::ranges::any_of(all, [&](const Pole& other) { return hides(other, pole); }) ||
           (pole.decay() / pole.angle() > 10 * losses / energy && pole.energy(length) < 3e-4 * energy &&
            pole.decay() * static_cast<double>(length) > 30);
  };
  for (LineGroup& group : groups) std::erase_if(group.poles, is_knock);
  std::erase_if(poles, is_knock);
  return poles;
}

class Analysis {
 public:
  Analysis(const Recording& recording, std::string name) : recording_(recording), name_(std::move(name)) {}

  Tone run(const ToneRequest& request) {
    const Strike strike = choose_strike();
    tone_.channels = recording_.channels.size();
    tone_.onset_s = seconds(strike.onset);
    tone_.free_s = seconds(strike.free);
    tone_.end_s = seconds(strike.end);
    const Signals signals = dithered(stretch(strike.free, strike.end));
    const std::size_t length = strike.end - strike.free;
    const double top_hz = std::min(request.highest_hz.value_or(20000), kHighestRadiatedHz);
    if (request.highest_hz > top_hz) remark(fmt::format("is analysed only up to {:.0f} Hz", top_hz));
    const Tracing tracing = find_poles(signals, recording_.rate_hz, top_hz);
    const auto is_outside = [&](const Pole& pole) {
      return hertz(pole) < request.lowest_hz.value_or(0) || hertz(pole) > top_hz;
    };
    std::vector<LineGroup> groups = group_lines(tracing, length, recording_.rate_hz);
    for (LineGroup& group : groups) std::erase_if(group.poles, is_outside);
    const AttackStretch attack(recording_, strike, std::ranges::count(clipped_, strike.onset) > 0);
    const std::vector<Pole> found = leave_out_knock(tracing.poles, attack, length, groups);
    leave_out_steady(groups, length);
    if (groups.empty()) fail("holds no partial that stands out of the noise");
    gather(groups, attack, length);
    for (const Pole& pole : imitate_rest(found, groups, attack, strike)) {
      if (!is_outside(pole)) tone_.diffuse.push_back(ringing_of(pole, length));
    }
    std::ranges::stable_sort(tone_.diffuse, {}, &Ringing::frequency_hz);
    recognise(request.source);
    return tone_;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(name_ + ": " + cause); }
  void remark(const std::string& text) { tone_.warnings.push_back(name_ + ": " + text); }
  [[nodiscard]] double seconds(std::size_t frames) const {
    return static_cast<double>(frames) / recording_.rate_hz;
  }
  [[nodiscard]] double hertz(const Pole& pole) const {
    return pole.angle() * recording_.rate_hz / (2 * std::numbers::pi);
  }
  [[nodiscard]] bool is_long_enough(std::size_t first, std::size_t end) const {
    return end >= first + kFewestFrames && seconds(end - first) >= kShortestS;
  }

  // The one that rings longest, among those that are nearly the strongest. An early one is less disturbed.
  Strike choose_strike() {
    if (!is_long_enough(0, recording_.frames()))
      fail(fmt::format("is too short: {:.3g} s", seconds(recording_.frames())));
    std::vector<Strike> strikes = find_strikes(recording_);
    if (strikes.empty()) fail("holds only silence");
    const std::size_t count = strikes.size();
    const double strongest = std::ranges::max(strikes, {}, &Strike::strength).strength;
    const bool clipped = skip_clipping(strikes);
    std::erase_if(strikes, [this](const Strike& strike) { return !is_long_enough(strike.free, strike.end); });
    if (strikes.empty() && clipped) fail("is clipped throughout; record it again at a lower level");
    if (strikes.empty()) fail(fmt::format("has no strike that rings undisturbed for {} s", kShortestS));
    Strike best = std::ranges::max(strikes, {}, [&](const Strike& strike) {
      return std::min(seconds(strike.end - strike.free), 10.0) *
             std::min(1.0, 10 * strike.strength / strongest) *
             (strike.onset == strikes.front().onset ? 1.5 : 1) /
             (1 + 10 * seconds(strike.free - strike.onset));
    });
    if (count > 1)
      remark(
          fmt::format("holds {} strikes; the one at {:.2f} s is analysed{}", count, seconds(best.onset),
                      best.onset == strikes.front().onset ? "" : ", and its levels include what still rang"));
    if (std::ranges::count(clipped_, best.onset) > 0)
      remark(fmt::format(
          "is clipped until {:.3f} s, and analysed from there; partials that die sooner are missing",
          seconds(best.free)));
    best.end = std::min(best.end, best.free + static_cast<std::size_t>(kLongestS * recording_.rate_hz));
    const std::size_t cut = end_of_ringing(recording_, best.free, best.end);
    if (cut < best.end)
      remark(fmt::format("is damped or faded from {:.2f} s, and analysed up to there", seconds(cut)));
    best.end = cut;
    return best;
  }

  bool skip_clipping(std::vector<Strike>& strikes) {
    for (Strike& strike : strikes) {
      for (const std::vector<float>& channel : recording_.channels) {
        const std::size_t first = std::min(strike.onset, strike.end);
        const std::size_t clear =
            first + end_of_clipping(std::span(channel).subspan(first, strike.end - first));
        if (clear <= strike.free) continue;
        strike.free = clear;
        clipped_.push_back(strike.onset);
      }
    }
    return !clipped_.empty();
  }

  [[nodiscard]] bool is_harmonic(const Pole& pole, double mains_hz) const {
    return hertz(pole) < 41 * mains_hz &&
           std::abs(std::remainder(hertz(pole), mains_hz)) < 0.002 * hertz(pole);
  }

  // The mains wander a little, which can pass for a slow decay. `mains_hz` is 0 until they have been heard.
  [[nodiscard]] bool is_steady(const Pole& pole, std::size_t length, double mains_hz) const {
    const double fall_db = 20 / std::numbers::ln10 * pole.decay() * static_cast<double>(length);
    const bool suspect = hertz(pole) < 200 && (is_harmonic(pole, 50) || is_harmonic(pole, 60));
    return pole.decay() < 3 * pole.uncertainty || fall_db < (mains_hz > 0 && is_harmonic(pole, mains_hz) ? 10
                                                             : suspect                                   ? 2
                                                                       : 0.2);
  }

  void leave_out_steady(std::vector<LineGroup>& groups, std::size_t length) {
    std::vector<Pole> steady;
    double mains_hz = 0;
    double loudest = 0;
    for (const LineGroup& group : groups) loudest = std::max(loudest, joint_energy(group.poles, length));
    for (LineGroup& group : groups) {
      const double energy = joint_energy(group.poles, length);
      for (const Pole& pole : std::vector(group.poles)) {
        if (!is_steady(pole, length, mains_hz)) continue;
        for (const double candidate_hz : {50.0, 60.0}) {
          if (mains_hz == 0 && is_harmonic(pole, candidate_hz)) mains_hz = candidate_hz;
        }
        if (pole.energy(length) > std::max(0.1 * energy, 1e-6 * loudest)) steady.push_back(pole);
        // What lies close under a steady tone is its unsteadiness.
        std::erase_if(group.poles, [&](const Pole& other) {
          return other.s == pole.s || (std::abs(other.angle() - pole.angle()) < 4 * other.width(length) &&
                                       other.energy(length) < 0.1 * pole.energy(length));
        });
      }
    }
    std::erase_if(groups, [](const LineGroup& group) { return group.poles.empty(); });
    if (steady.empty()) return;
    std::ranges::stable_sort(steady, std::greater<>(),
                             [length](const Pole& pole) { return pole.energy(length); });
    std::vector<double> frequencies;
    for (std::size_t i = 0; i < std::min<std::size_t>(steady.size(), 8); ++i)
      frequencies.push_back(hertz(steady[i]));
    std::ranges::sort(frequencies);
    const std::string list =
        fmt::format("{:.1f}{} Hz", fmt::join(frequencies, ", "), steady.size() > 8 ? ", ..." : "");
    // Beside a bowed or a blown note, all else is its unsteadiness.
    const bool held = !is_harmonic(steady.front(), 50) && !is_harmonic(steady.front(), 60) &&
                      steady.front().energy(length) > 0.5 * loudest && steady.size() > 2;
    if (groups.empty() || held) fail("holds nothing that dies away, only steady tones at " + list);
    remark("tones that do not die away, such as mains hum, are left out: " + list);
  }

  [[nodiscard]] Signals stretch(std::size_t first, std::size_t end) const {
    Signals signals;
    for (const std::vector<float>& channel : recording_.channels)
      signals.emplace_back(&channel[first], channel.data() + end);
    return signals;
  }

  [[nodiscard]] Ringing ringing_of(const Pole& pole, std::size_t length) const {
    return {hertz(pole), pole.decay() * recording_.rate_hz, pole.amplitude, pole.energy(length)};
  }

  // What the partials lack of the sound: their own swelling, the knock and the room.
  [[nodiscard]] std::vector<Pole> imitate_rest(const std::vector<Pole>& found,
                                               const std::vector<LineGroup>& groups,
                                               const AttackStretch& attack, const Strike& strike) const {
    std::vector<Pole> played;
    std::vector<Pole> rest;
    for (const LineGroup& group : groups) {
      for (const Pole& pole : group.poles) {
        played.push_back(attack.from_onset(pole));
        if (const std::optional<Pole> swell = attack.swell_of(pole)) rest.push_back(*swell);
      }
    }
    played.insert(played.end(), rest.begin(), rest.end());
    const bool clipped = std::ranges::count(clipped_, strike.onset) > 0;
    const Signals whole = stretch(strike.onset, strike.end);
    Signals model(whole.size(), std::vector<double>(strike.end - strike.onset));
    Signals residual = stretch(strike.free, strike.end);
    for (std::size_t channel = 0; channel < whole.size(); ++channel) {
      subtract(played, channel, model[channel]);
      subtract(found, channel, residual[channel]);
      std::vector<double> early(clipped ? 0 : strike.free - strike.onset);
      for (std::size_t i = 0; i < early.size(); ++i) early[i] = whole[channel][i] + model[channel][i];
      residual[channel].insert(residual[channel].begin(), early.begin(), early.end());
    }
    std::ranges::move(imitate_residual(residual, whole, model, recording_.rate_hz), std::back_inserter(rest));
    return rest;
  }

  void gather(const std::vector<LineGroup>& groups, const AttackStretch& attack, std::size_t length) {
    std::array<double, 2> energies{};
    for (const LineGroup& group : groups) {
      HeardPartial& partial = tone_.partials.emplace_back();
      partial.is_averaged = group.is_averaged;
      for (const Pole& pole : group.poles)
        partial.ringings.push_back(ringing_of(attack.from_onset(pole), length));
      energies.at(group.is_averaged ? 1 : 0) += partial.energy();
    }
    std::ranges::sort(tone_.partials, {}, &HeardPartial::frequency_hz);
    if (energies[1] > energies[0])
      remark(
          "does not decay exponentially, as after a compressor or a fade or in a live room; the decay times "
          "are "
          "means, and the recording's own");
  }

  // A well-tuned bell is a harmonic series with gaps and a tierce, so a clear bell comes first.
  void recognise(Source wanted) {
    std::vector<HeardPartial> as_string = tone_.partials;
    const std::optional<StringLaw> law = wanted == Source::kUnknown || wanted == Source::kString
                                             ? name_string_partials(as_string, wanted == Source::kString)
                                             : std::nullopt;
    const bool gapless = std::ranges::count_if(as_string, [](const HeardPartial& partial) {
                           return partial.number >= 1 && partial.number <= 7;
                         }) == 7;
    if ((wanted == Source::kBell || (wanted == Source::kUnknown && !gapless)) &&
        name_bell_partials(tone_.partials, wanted == Source::kBell)) {
      tone_.source = Source::kBell;
    } else if (law) {
      tone_.source = Source::kString;
      tone_.string = law;
      tone_.partials = as_string;
    } else if (wanted == Source::kString || wanted == Source::kBell) {
      fail(fmt::format("has too few partials that could be a {}'s",
                       wanted == Source::kBell ? "bell" : "string"));
    }
  }

  const Recording& recording_;
  std::string name_;
  std::vector<std::size_t> clipped_;  // The onsets of such strikes.
  Tone tone_;
};

}  // namespace

Tone analyze_recording(const Recording& recording, const std::string& name, const ToneRequest& request) {
  return Analysis(recording, name).run(request);
}

}  // namespace chladni
