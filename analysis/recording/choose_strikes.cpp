#include <algorithm>

#include "analysis/recording/clipping.hpp"
#include "analysis/recording/strikes.hpp"
#include "model/reject.hpp"

namespace chladni {
namespace {

constexpr double kShortestRingingS = 0.03;
constexpr double kLongestRingingS = 60;
constexpr std::size_t kFewestFrames = 64;

void skip_clipping(const Recording& recording, Strike& strike) {
  const std::size_t first = std::min(strike.onset, strike.end);
  const std::size_t free = strike.free;
  for (const std::vector<float>& channel : recording.channels) {
    const std::span<const float> samples = std::span(channel).subspan(first, strike.end - first);
    const std::size_t hard = end_of_cut_crests(samples);
    const std::size_t soft = end_of_saturation(samples.subspan(hard), recording.rate_hz);
    strike.free = std::max(strike.free, first + hard + soft);
    strike.is_saturated = strike.is_saturated || (soft > 0 && strike.free > free);
  }
  strike.is_clipped = strike.free > free;
}

}  // namespace

// The best is the one that rings longest, among those that are nearly the strongest. An early one is less
// disturbed.
UsableStrikes choose_strikes(const Recording& recorded, const Recording& recording) {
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
  for (Strike& strike : strikes) skip_clipping(recorded, strike);
  const bool clipped = std::ranges::any_of(strikes, &Strike::is_clipped);
  std::erase_if(strikes, is_too_short);
  if (strikes.empty() && clipped) throw InputError("is clipped throughout; record it again at a lower level");
  if (strikes.empty()) reject("has no strike that rings undisturbed for {} s", kShortestRingingS);
  const std::size_t earliest = strikes.front().onset;
  std::ranges::stable_sort(strikes, std::greater<>(), [&](const Strike& strike) {
    return std::min(seconds(strike.end - strike.free), 10.0) *
           std::min(1.0, 10 * strike.strength / strongest) * (strike.onset == earliest ? 1.5 : 1) /
           (1 + 10 * seconds(strike.free - strike.onset));
  });
  for (Strike& strike : strikes) {
    strike.end =
        std::min(strike.end, strike.free + static_cast<std::size_t>(kLongestRingingS * recording.rate_hz));
    const std::size_t cut = end_of_ringing(recording, strike.free, strike.end);
    strike.is_damped = cut < strike.end;
    strike.end = cut;
  }
  return {strikes, count};
}

}  // namespace chladni
