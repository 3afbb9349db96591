#include <fmt/format.h>

#include <algorithm>

#include "analysis/recording/fit_strike.hpp"
#include "analysis/recording/join_strikes.hpp"
#include "analysis/recording/recognise.hpp"
#include "analysis/recording/tone.hpp"
#include "chladni/database.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

class RecordingAnalysis {
 public:
  RecordingAnalysis(const Recording& recorded, const ToneRequest& request)
      : recorded_(recorded),
        hum_(separate_hum(recorded)),
        request_(request),
        band_{request.lowest_hz.value_or(0),
              std::min(request.highest_hz.value_or(20000), kHighestRadiatedHz)} {}

  [[nodiscard]] Tone run() const {
    const auto [usable, main] = fit_main_strike();
    std::vector<Strike> strikes{main.strike};
    std::vector<Tone> tones{heard_alone(main)};
    add_other_strikes(usable.strikes, strikes, tones);
    Tone tone = main.tone;
    tone.partials = join_partials(tones);
    for (const Tone& joined : tones) tone.strikes_s.push_back(joined.onset_s);
    std::ranges::sort(tone.strikes_s);
    tone.diffuse = diffuse_ringings(recording(), main, band_);
    const std::vector<std::string> warnings = warnings_of(main, strikes, usable);
    tone.warnings.insert(tone.warnings.begin(), warnings.begin(), warnings.end());
    recognise(tone, main.timbre, request_);
    if (recorded_.is_lossy) leave_out_codec_noise(tone);
    return tone;
  }

 private:
  [[nodiscard]] const Recording& recording() const { return hum_.rest ? *hum_.rest : recorded_; }
  [[nodiscard]] double seconds(std::size_t frames) const {
    return static_cast<double>(frames) / recorded_.rate_hz;
  }
  [[nodiscard]] std::vector<double> hum_hz() const {
    std::vector<HumLine> lines = hum_.lines;
    std::ranges::stable_sort(lines, std::greater<>(), &HumLine::amplitude);
    std::vector<double> frequencies;
    frequencies.reserve(lines.size());
    for (const HumLine& line : lines) frequencies.push_back(line.frequency_hz);
    return frequencies;
  }

  // The best strike may be a bump of the microphone, in which nothing rings.
  [[nodiscard]] std::pair<UsableStrikes, FittedStrike> fit_main_strike() const try {
    constexpr std::size_t kMostTries = 4;
    UsableStrikes usable = choose_strikes(recorded_, recording());
    for (std::size_t tries = 0; tries < kMostTries && !usable.strikes.empty(); ++tries) {
      std::optional<FittedStrike> main = fit_strike(recording(), usable.strikes.front(), hum_.lines, band_);
      usable.strikes.erase(usable.strikes.begin());
      if (main) return {std::move(usable), std::move(*main)};
    }
    throw InputError("holds no partial that stands out of the noise");
  } catch (const InputError& error) {
    if (hum_.lines.empty()) throw;
    reject("{}, beside the steady hum of the mains at {}", error.what(), list_of_tones(hum_hz()));
  }

  [[nodiscard]] Tone heard_alone(const FittedStrike& fitted) const {
    Tone tone = fitted.tone;
    recognise(tone, fitted.timbre,
              {.source = request_.source == Source::kBody ? Source::kBody : Source::kUnknown});
    return tone;
  }

  // Adds those of the same source as the first.
  void add_other_strikes(const std::vector<Strike>& others, std::vector<Strike>& strikes,
                         std::vector<Tone>& tones) const {
    constexpr double kShortestS = 0.1;
    constexpr double kLongestInAllS = 60;
    double spent_s = seconds(strikes.front().end - strikes.front().free);
    for (const Strike& strike : others) {
      const double length_s = seconds(strike.end - strike.free);
      if (length_s < kShortestS || spent_s + length_s > kLongestInAllS) continue;
      spent_s += length_s;
      // A tune's other notes need not be fitted to be left out.
      if (has_long_series(tones.front()) &&
          match_string(timbre_of(recording(), strike).lines, tones.front().pitch_hz).likeness <
              Likeness::kClear)
        continue;
      try {
        const std::optional<FittedStrike> fitted = fit_strike(recording(), strike, hum_.lines, band_);
        if (!fitted) continue;
        Tone tone = heard_alone(*fitted);
        if (!is_same_source(tones.front(), tone)) continue;
        strikes.push_back(strike);
        tones.push_back(std::move(tone));
      } catch (const InputError&) {
        // Nothing in it dies away. The warning counts the strikes that are left out.
      }
    }
  }

  [[nodiscard]] std::vector<std::string> warnings_of(const FittedStrike& main, std::vector<Strike> joined,
                                                     const UsableStrikes& usable) const {
    std::vector<std::string> warnings;
    if (joined.size() > 1 && joined.size() == usable.count) {
      warnings.push_back(fmt::format("holds {} strikes, whose modes are joined", usable.count));
    } else if (usable.count > 1) {
      warnings.push_back(
          fmt::format("holds {} strikes; the one at {:.2f} s is analysed{}, and the others are left out as "
                      "other notes, as too short or as noise; --as body joins other notes too",
                      usable.count, main.tone.onset_s,
                      joined.size() > 1 ? fmt::format(" and joined with {} more", joined.size() - 1) : ""));
    }
    std::ranges::sort(joined, {}, &Strike::onset);
    std::vector<double> clear_s;
    for (const Strike& strike : joined) {
      if (strike.is_clipped) clear_s.push_back(seconds(strike.free));
    }
    if (!clear_s.empty())
      warnings.push_back(fmt::format(
          "is clipped{} until {:.3f} s, and analysed from there; partials that die sooner are missing",
          std::ranges::any_of(joined, &Strike::is_saturated)
              ? " softly, as by a microphone or a preamplifier,"
              : "",
          fmt::join(clear_s, " s, ")));
    if (main.strike.is_damped)
      warnings.push_back(
          fmt::format("is damped or faded from {:.2f} s, and analysed up to there", main.tone.end_s));
    if (request_.highest_hz > band_.highest_hz)
      warnings.push_back(fmt::format("is analysed only up to {:.0f} Hz", band_.highest_hz));
    if (!hum_.lines.empty()) warnings.push_back("mains hum is left out: " + list_of_tones(hum_hz()));
    if (!main.steady_hz.empty())
      warnings.push_back("tones that do not die away, such as mains hum, are left out: " +
                         list_of_tones(main.steady_hz));
    return warnings;
  }

  const Recording& recorded_;
  Hum hum_;
  ToneRequest request_;
  Band band_;
};

}  // namespace

Tone analyze_recording(const Recording& recording, const std::string& name, const ToneRequest& request) try {
  Tone tone = RecordingAnalysis(recording, request).run();
  for (std::string& warning : tone.warnings) warning.insert(0, name + ": ");
  tone.warnings.insert(tone.warnings.begin(), recording.warnings.begin(), recording.warnings.end());
  return tone;
} catch (const InputError& error) {
  throw InputError(name + ": " + error.what());
}

}  // namespace chladni
