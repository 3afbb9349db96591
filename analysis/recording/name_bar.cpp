#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/recording/recognise.hpp"

namespace chladni {
namespace {

struct RatioRange {
  double lowest;
  double highest;
};

// The second, third and fourth bending modes over the first. Shear lowers those of a thick bar, and a maker
// tunes the second closely and the others loosely.
constexpr std::array<std::array<RatioRange, 3>, 4> kBarSeries{{
    {{{2.62, 2.82}, {4.85, 5.6}, {7.6, 9.2}}},  // Plain, as in a glockenspiel: 2.756, 5.404, 8.933.
    {{{2.9, 3.2}, {5.6, 7.4}, {8.8, 12}}},      // Undercut to a twelfth, as in a xylophone.
    {{{3.8, 4.15}, {8.6, 11.2}, {15, 21}}},     // To two octaves, as in a marimba or a vibraphone.
    {{{5.9, 6.45}, {16, 18}, {30, 35.5}}},      // Held at one end, as a tine: 6.267, 17.55, 34.39.
}};

// The share of the partials' amplitudes, up to the series' end, that lies on it. 0 without the second or the
// third mode, of which a blow at a node silences one.
double share_on(const std::array<RatioRange, 3>& series, const SpectralLines& lines,
                const SpectralLine& first) {
  constexpr double kFaintestShare = 1e-5;
  double on = std::sqrt(first.energy);
  bool has_overtone = false;
  for (const RatioRange& range : series) {
    const SpectralLine* line =
        strongest_near(lines, first.frequency_hz * (range.lowest + range.highest) / 2,
                       (range.highest - range.lowest) / (range.highest + range.lowest));
    if (line == nullptr || line->energy < kFaintestShare * first.energy) continue;
    on += std::sqrt(line->energy);
    has_overtone = has_overtone || &range != &series.back();
  }
  double total = 0;
  for (const SpectralLine& line : lines) {
    const double ratio = line.frequency_hz / first.frequency_hz;
    // A plate has modes in the gap under a bar's second.
    if (ratio > 1.08 && ratio < series.front().lowest && line.energy > 0.02 * first.energy) return 0;
    // What lies beyond may be higher modes, and counts for less.
    total += std::sqrt(line.energy) * (ratio > series.back().highest ? 0.25 : 1);
  }
  return has_overtone ? on / total : 0;
}

}  // namespace

// A hard mallet can make an overtone the loudest, but the first mode outlasts them all.
PitchMatch match_bar(const std::vector<HeardPartial>& partials) {
  constexpr double kFaintestFirst = 1e-3;
  constexpr double kLeastShare = 0.8;
  constexpr double kLeastPeriods = 60;  // In its T60.
  const SpectralLines lines = lines_of(partials);
  const HeardPartial& strongest = *std::ranges::max_element(partials, {}, &HeardPartial::energy);
  PitchMatch match{Likeness::kFaint, strongest.frequency_hz()};
  double best = 0;
  for (std::size_t i = 0; i < lines.size() && lines[i].frequency_hz <= strongest.frequency_hz(); ++i) {
    const double t60_s = partials[i].strongest().t60_s();
    if (lines[i].energy < kFaintestFirst * strongest.energy() || t60_s < 0.7 * strongest.strongest().t60_s())
      continue;
    for (const std::array<RatioRange, 3>& series : kBarSeries) {
      const double share = share_on(series, lines, lines[i]);
      if (share <= best) continue;
      best = share;
      const bool is_clear = share > kLeastShare && t60_s * lines[i].frequency_hz > kLeastPeriods;
      match = {is_clear ? Likeness::kClear : Likeness::kFaint, lines[i].frequency_hz};
    }
  }
  return match;
}

}  // namespace chladni
