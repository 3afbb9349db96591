#include "analysis/recording/hum_track.hpp"

#include <cmath>
#include <numbers>

#include "analysis/median.hpp"

namespace chladni {

Complex HumTrack::usual() const {
  std::vector<double> reals;
  std::vector<double> imaginaries;
  for (const Complex phasor : phasors) {
    reals.push_back(phasor.real());
    imaginaries.push_back(phasor.imag());
  }
  Complex mean(median(reals), median(imaginaries));
  for (int pass = 0; pass < 3; ++pass) {
    const std::vector<double> weights = trust(mean);
    Complex sum;
    double total = 0;
    for (std::size_t i = 0; i < phasors.size(); ++i) {
      sum += weights[i] * phasors[i];
      total += weights[i];
    }
    mean = sum / total;
  }
  return mean;
}

std::vector<double> HumTrack::trust(Complex expected) const {
  std::vector<double> weights;
  for (std::size_t i = 0; i < phasors.size(); ++i) {
    double variance = 1e-4 * std::norm(expected) + 1e-30;
    for (std::size_t other = std::max<std::size_t>(i, 2) - 2; other < std::min(i + 3, phasors.size());
         ++other)
      variance += std::norm(phasors[other] - expected) / 5;
    weights.push_back(1 / variance);
  }
  return weights;
}

HumTrack follow_harmonic(const Recording& recording, const MainsPhase& phase, int harmonic,
                         std::size_t channel) {
  std::vector<double> rise(phase.step);
  for (std::size_t i = 0; i < phase.step; ++i)
    rise[i] = std::pow(
        std::sin(std::numbers::pi / 2 * static_cast<double>(i) / static_cast<double>(phase.step)), 2);
  const std::vector<float>& samples = recording.channels[channel];
  HumTrack track{harmonic, channel};
  Complex before;
  for (std::size_t index = 0; index < samples.size() / phase.step; ++index) {
    Complex whole;
    Complex rising;
    phase.turn(index, harmonic, samples.size(), [&](std::size_t frame, Complex wave) {
      whole += wave * static_cast<double>(samples[frame]);
      rising += wave * (samples[frame] * rise[frame - index * phase.step]);
    });
    if (index > 0)
      track.phasors.push_back(std::conj(before + whole - rising) * 2.0 / static_cast<double>(phase.step));
    before = rising;
  }
  return track;
}

std::vector<std::size_t> calm_steps(const HumTrack& track) {
  constexpr double kCalmShare = 0.2;
  constexpr double kMostFall = 0.035;
  std::vector<double> levels;
  for (const Complex phasor : track.phasors) levels.push_back(std::abs(phasor));
  std::vector<double> sorted = levels;
  std::ranges::sort(sorted);
  const double level = sorted[sorted.size() / 4];
  std::vector<std::size_t> calm;
  std::vector<double> calm_levels;
  for (std::size_t i = 1; i < levels.size(); ++i) {
    if (!(std::max(std::abs(levels[i] - level), std::abs(levels[i - 1] - level)) < kCalmShare * level))
      continue;
    calm.push_back(i);
    calm_levels.push_back(levels[i]);
  }
  if (calm.size() < std::max<std::size_t>(5, levels.size() / 4) ||
      std::max(levels[0], levels[1]) < level / 2 || levels.back() < level / 2)
    return {};
  const std::vector<double>::iterator middle = calm_levels.begin() + std::ssize(calm) / 2;
  std::vector<double> jitter;
  for (const std::size_t i : calm) jitter.push_back(std::abs(levels[i] - levels[i - 1]));
  // A decay falls at every step, however slowly. Noise hides a small fall, and makes one of its own.
  const double fall = median({calm_levels.begin(), middle}) - median({middle, calm_levels.end()});
  return fall < std::max(kMostFall * level, 1.5 * median(jitter)) ? calm : std::vector<std::size_t>{};
}

}  // namespace chladni
