#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/median.hpp"
#include "analysis/recording/recognise.hpp"

namespace chladni {
namespace {

constexpr double kHighestDrumHz = 500;

double energy_up_to(const SpectralLines& lines, double top_hz) {
  double sum = 0;
  for (const SpectralLine& line : lines) sum += line.frequency_hz <= top_hz ? line.energy : 0;
  return sum;
}

// The air pulls a kettledrum's modes (1,1) to (5,1) near to 2 : 3 : 4 : 5 : 6, each a little flatter than the
// one before. (1,1) is often split, and is weak where the others are strong, so the search starts from (2,1).
std::optional<double> kettledrum_hz(const SpectralLines& lines) {
  constexpr std::array kRatios{1.0, 1.49, 1.96, 2.42, 2.86};
  constexpr std::array kReaches{0.055, 0.01, 0.028, 0.028, 0.03};
  const double total = energy_up_to(lines, HUGE_VAL);
  std::optional<double> pitch_hz;
  double best = 0;
  for (const SpectralLine& second : lines) {
    const double first_hz = second.frequency_hz / kRatios[1];
    if (first_hz > kHighestDrumHz || second.energy < 1e-3 * total) continue;
    std::array<const SpectralLine*, kRatios.size()> modes{};
    double on = 0;
    for (std::size_t i = 0; i < modes.size(); ++i) {
      modes.at(i) = strongest_near(lines, kRatios.at(i) * first_hz, kReaches.at(i));
      on += modes.at(i) != nullptr ? modes.at(i)->energy : 0;
    }
    const std::ptrdiff_t missing = std::ranges::count(modes, nullptr);
    // A phone's microphone may miss (1,1) altogether.
    if ((modes[0] == nullptr && missing > 1) || modes[2] == nullptr || on <= best ||
        on < (missing > 1 ? 0.97 : 0.3) * total || on < 0.6 * energy_up_to(lines, 3 * first_hz))
      continue;
    best = on;
    pitch_hz = median({modes[0] != nullptr ? modes[0]->frequency_hz : first_hz, second.frequency_hz / 1.5,
                       modes[2]->frequency_hz / 1.98});
  }
  return pitch_hz;
}

// A heavy head, which the air hardly loads, has its modes at the zeros of the Bessel functions.
std::optional<double> membrane_hz(const SpectralLines& lines) {
  constexpr std::array kRatios{1.0, 1.593, 2.136, 2.295, 2.653, 2.917, 3.155, 3.5, 3.598};
  const double total = energy_up_to(lines, HUGE_VAL);
  for (const SpectralLine& first : lines) {
    if (first.frequency_hz > kHighestDrumHz || first.energy < 1e-3 * total) continue;
    int count = 0;
    double on = 0;
    for (const double ratio : kRatios) {
      const SpectralLine* line = strongest_near(lines, ratio * first.frequency_hz, 0.013);
      count += line != nullptr && line->energy > 1e-4 * total ? 1 : 0;
      on += line != nullptr ? line->energy : 0;
    }
    // The fewer the modes, the less else there may be.
    const double off = energy_up_to(lines, count >= 5 ? 3.62 * first.frequency_hz : HUGE_VAL) - on;
    if (count >= 3 && on > 0.5 * total && off < (count >= 5 ? 0.05 : 0.02) * on) return first.frequency_hz;
  }
  return std::nullopt;
}

}  // namespace

// Two heads and a shell have no fixed ratios. They are known by a tom's glide or a snare's rattle.
PitchMatch match_drum(const Timbre& timbre) {
  constexpr double kLeastGlide = 0.012;
  constexpr double kLeastRattle = 0.025;
  if (timbre.lines.empty()) return {};
  if (const std::optional<double> pitch_hz = kettledrum_hz(timbre.lines))
    return {Likeness::kClear, *pitch_hz};
  if (const std::optional<double> pitch_hz = membrane_hz(timbre.lines)) return {Likeness::kClear, *pitch_hz};
  const bool is_drum =
      timbre.lowest_hz < kHighestDrumHz && (timbre.glide > kLeastGlide || timbre.rattle > kLeastRattle);
  return {is_drum ? Likeness::kClear : Likeness::kFaint, timbre.lowest_hz};
}

}  // namespace chladni
