#include "analysis/recording/strikes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>

#include "analysis/fourier.hpp"
#include "analysis/median.hpp"

namespace chladni {
namespace {

// Of all channels about their means; 0 outside the file.
class Power {
 public:
  explicit Power(const Recording& recording) : recording_(recording) {
    for (const std::vector<float>& channel : recording.channels)
      means_.push_back(std::reduce(channel.begin(), channel.end(), 0.0) /
                       static_cast<double>(channel.size()));
  }

  [[nodiscard]] double sample(std::size_t channel, long frame) const {
    return frame >= 0 && frame < std::ssize(recording_.channels[channel])
               ? recording_.channels[channel][frame] - means_[channel]
               : 0;
  }
  [[nodiscard]] double at(long frame) const {
    double sum = 0;
    for (std::size_t channel = 0; channel < means_.size(); ++channel)
      sum += std::pow(sample(channel, frame), 2);
    return sum;
  }

 private:
  const Recording& recording_;
  std::vector<double> means_;
};

struct Slice {
  double energy = 0;
  double flux = 0;  // The spectral flux against the maximum just before. Beats and noise bring none.
};

// Slice i ends at frame (i + 1) * hop, and is two hops long.
std::vector<Slice> slice_up(const Recording& recording, const Power& power, long hop) {
  constexpr std::size_t kMemory = 16;
  constexpr float kRise = 1.4F;
  Fourier fourier(2 * hop);
  std::vector<double> window;
  for (long i = 0; i < 2 * hop; ++i)
    window.push_back(1 - std::cos(std::numbers::pi * static_cast<double>(i) / static_cast<double>(hop)));
  std::vector<std::vector<float>> past(kMemory, std::vector<float>(hop + 1));
  std::vector<double> piece(window.size());
  std::vector<Slice> slices(recording.frames() / hop);
  for (std::size_t index = 0; index < slices.size(); ++index) {
    std::vector<float>& now = past[index % kMemory];
    std::ranges::fill(now, 0);
    std::vector<float> most(now.size());
    for (std::size_t age = 2; age < kMemory; ++age)
      std::ranges::transform(most, past[(index + kMemory - age) % kMemory], most.begin(), std::ranges::max);
    for (std::size_t channel = 0; channel < recording.channels.size(); ++channel) {
      for (long i = 0; i < 2 * hop; ++i)
        piece[i] = window[i] * power.sample(channel, (static_cast<long>(index) - 1) * hop + i);
      const std::vector<Complex>& bins = fourier.transform(piece);
      for (long bin = 0; bin <= hop; ++bin)
        now[bin] += static_cast<float>(std::pow(bins[bin].real(), 2) + std::pow(bins[bin].imag(), 2));
    }
    for (long bin = 1; bin < hop; ++bin) {
      const float excess =
          std::sqrt(now[bin]) - kRise * std::sqrt(std::max({most[bin - 1], most[bin], most[bin + 1]}));
      slices[index].energy += now[bin];
      slices[index].flux += excess > 0 ? excess * excess : 0;
    }
  }
  return slices;
}

// The frame that best divides a stretch into a quiet part and a loud one, or the end if it grows little.
long change_point(const Power& power, long first, long end) {
  std::vector<double> sums{0};
  for (long frame = first; frame < end; ++frame) sums.push_back(sums.back() + power.at(frame));
  const double count = static_cast<double>(end - first);
  const double floor = 1e-3 * sums.back() / count;
  long best = end;
  double least = HUGE_VAL;
  for (long i = 1; i < end - first; ++i) {
    const double before = sums[i] / static_cast<double>(i) + floor;
    const double after = (sums.back() - sums[i]) / (count - static_cast<double>(i)) + floor;
    const double cost = static_cast<double>(i) * std::log(before / after) + count * std::log(after);
    if (after > 4 * before && cost < least) std::tie(least, best) = std::pair(cost, first + i);
  }
  return best;
}

// `first` and `last` are the slices in which the attack's flux begins and in which it was last large.
Strike locate(const Power& power, long first, long last, long hop, double rate_hz) {
  const long onset = std::max(0L, change_point(power, (first - 3) * hop, (first + 1) * hop));
  const long reach = std::max(last + 1, first + 3) * hop;
  double loudest = 0;
  for (long frame = onset; frame < reach; ++frame) loudest = std::max(loudest, power.at(frame));
  // A bounce, or a finger that slides off, prolongs the attack.
  long free = last > first + 2 ? std::max(onset, last * hop) : onset;
  for (long frame = onset; frame < reach && power.at(frame) < 0.4 * loudest;) free = std::max(free, ++frame);
  constexpr double kContactS = 0.002;
  return {static_cast<std::size_t>(onset), static_cast<std::size_t>(free + std::lround(kContactS * rate_hz))};
}

bool is_steady(std::span<const Slice> slices) {
  std::vector<double> energies;
  for (const Slice& slice : slices) energies.push_back(slice.energy);
  const std::ptrdiff_t third = std::ssize(energies) / 3;
  return median({energies.begin(), energies.begin() + third}) <=
             1.5 * median({energies.end() - third, energies.end()}) &&
         std::ranges::max(energies) < 10 * median(energies);
}

}  // namespace

std::vector<Strike> find_strikes(const Recording& recording) {
  constexpr long kAttackSlices = 7;
  const long hop = static_cast<long>(std::bit_ceil(static_cast<std::size_t>(0.008 * recording.rate_hz) + 16));
  const Power power(recording);
  const std::vector<Slice> slices = slice_up(recording, power, hop);
  double most = 0;
  for (const Slice& slice : slices) most = std::max(most, slice.flux);
  std::vector<Strike> strikes;
  for (long first = 0; first < std::ssize(slices); ++first) {
    if (!(slices[first].flux > 2e-3 * most && slices[first].flux > 0.01 * slices[first].energy)) continue;
    const std::span<const Slice> attack =
        std::span(slices).subspan(first, std::min(kAttackSlices, std::ssize(slices) - first));
    const double strength = std::ranges::max(attack, {}, &Slice::flux).flux;
    long begin = 0;
    while (attack[begin].flux < 0.02 * strength) ++begin;
    long last = std::ssize(attack) - 1;
    while (attack[last].flux < 0.1 * strength) --last;
    if (!strikes.empty()) strikes.back().end = std::max(0L, first - 1) * hop;
    strikes.push_back(locate(power, first + begin, first + last, hop, recording.rate_hz));
    strikes.back().end = recording.frames();
    strikes.back().strength = strength;
    first += std::max(kAttackSlices - 1, last + 3);
  }
  if (strikes.size() > 1 && strikes.front().onset < static_cast<std::size_t>(hop) &&
      is_steady(std::span(slices).first(strikes.front().end / hop)))
    strikes.erase(strikes.begin());
  return strikes;
}

std::size_t end_of_ringing(const Recording& recording, std::size_t first, std::size_t end) {
  constexpr double kStepS = 0.025;
  constexpr std::size_t kFallSteps = 10;
  constexpr double kSuddenDb = 18;
  const Power power(recording);
  const std::size_t step = static_cast<std::size_t>(kStepS * recording.rate_hz) + 1;
  // The loudest that is still to come, which beats do not dent.
  std::vector<double> envelope_db((end - first) / step);
  double loudest = 1e-30;
  for (std::size_t i = envelope_db.size(); i-- > 0;) {
    double energy = 0;
    for (std::size_t n = 0; n < step; ++n) energy += power.at(static_cast<long>(first + i * step + n));
    loudest = std::max(loudest, energy);
    envelope_db[i] = 10 * std::log10(loudest);
  }
  for (std::size_t i = kFallSteps; i + 1 < envelope_db.size(); ++i) {
    const std::size_t later = std::min(i + kFallSteps, envelope_db.size() - 1);
    const double usual_db = (envelope_db.front() - envelope_db[i]) / static_cast<double>(i);
    if (envelope_db[i] - envelope_db[later] < kSuddenDb + 3 * usual_db * static_cast<double>(later - i))
      continue;
    // Back to where the fall was still the usual one.
    std::size_t knee = later;
    while (knee > kFallSteps && envelope_db[knee - 4] - envelope_db[knee] > 8 * usual_db + 0.5) --knee;
    return first + (knee - 1) * step;
  }
  return end;
}

}  // namespace chladni
