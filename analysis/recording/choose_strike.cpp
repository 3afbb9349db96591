#include <fmt/format.h>

#include <algorithm>

#include "analysis/recording/strikes.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

constexpr double kShortestRingingS = 0.03;
constexpr double kLongestRingingS = 60;
constexpr std::size_t kFewestFrames = 64;

void skip_clipping(const Recording& recording, Strike& strike) {
  const std::size_t first = std::min(strike.onset, strike.end);
  for (const std::vector<float>& channel : recording.channels) {
    const std::size_t clear = first + end_of_clipping(std::span(channel).subspan(first, strike.end - first));
    strike.is_clipped = strike.is_clipped || clear > strike.free;
    strike.free = std::max(strike.free, clear);
  }
}

}  // namespace

// The one that rings longest, among those that are nearly the strongest. An early one is less disturbed.
Strike choose_strike(const Recording& recording, std::vector<std::string>& warnings) {
  const auto seconds = [&](std::size_t frames) { return static_cast<double>(frames) / recording.rate_hz; };
  const auto is_too_short = [&](const Strike& strike) {
    return strike.end < strike.free + kFewestFrames || seconds(strike.end - strike.free) < kShortestRingingS;
  };
  if (is_too_short({.end = recording.frames()}))
    reject("is too short: {:.3g} s", seconds(recording.frames()));
  std::vector<Strike> strikes = find_strikes(recording);
  if (strikes.empty()) throw InputError("holds only silence");
  const std::size_t count = strikes.size();
  const double strongest = std::ranges::max(strikes, {}, &Strike::strength).strength;
  for (Strike& strike : strikes) skip_clipping(recording, strike);
  const bool clipped = std::ranges::any_of(strikes, &Strike::is_clipped);
  std::erase_if(strikes, is_too_short);
  if (strikes.empty() && clipped) throw InputError("is clipped throughout; record it again at a lower level");
  if (strikes.empty()) reject("has no strike that rings undisturbed for {} s", kShortestRingingS);
  Strike best = std::ranges::max(strikes, {}, [&](const Strike& strike) {
    return std::min(seconds(strike.end - strike.free), 10.0) *
           std::min(1.0, 10 * strike.strength / strongest) *
           (strike.onset == strikes.front().onset ? 1.5 : 1) / (1 + 10 * seconds(strike.free - strike.onset));
  });
  if (count > 1)
    warnings.push_back(
        fmt::format("holds {} strikes; the one at {:.2f} s is analysed{}", count, seconds(best.onset),
                    best.onset == strikes.front().onset ? "" : ", and its levels include what still rang"));
  if (best.is_clipped)
    warnings.push_back(fmt::format(
        "is clipped until {:.3f} s, and analysed from there; partials that die sooner are missing",
        seconds(best.free)));
  best.end = std::min(best.end, best.free + static_cast<std::size_t>(kLongestRingingS * recording.rate_hz));
  const std::size_t cut = end_of_ringing(recording, best.free, best.end);
  if (cut < best.end)
    warnings.push_back(
        fmt::format("is damped or faded from {:.2f} s, and analysed up to there", seconds(cut)));
  best.end = cut;
  return best;
}

}  // namespace chladni
