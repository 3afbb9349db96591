#include "analysis/recording/residual.hpp"

#include <algorithm>

namespace chladni {
std::pair<std::size_t, std::size_t> Residual::Level::around(double angle, double reach) const {
  const auto bin = [this](double at) {
    return static_cast<std::size_t>(std::clamp(at / bin_angle(), 1.0, std::numbers::pi / bin_angle()));
  };
  return {bin(angle - reach), bin(angle + reach + bin_angle())};
}

Residual::Residual(const Signals& signals, std::size_t shortest) : signals_(signals) {
  for (std::size_t length = signals.front().size(); levels_.empty() || length >= shortest; length /= 2)
    levels_.push_back({Fourier(smooth_length(length))});
}

std::size_t Residual::level_for(const Pole& pole) const {
  constexpr double kNepers = 6;
  std::size_t level = 0;
  while (level + 1 < levels_.size() &&
         pole.decay() * static_cast<double>(levels_[level + 1].length()) >= kNepers)
    ++level;
  return level;
}

void Residual::recompute(std::span<const Pole> poles) {
  std::vector<double> samples;
  for (std::size_t channel = 0; channel < signals_.size(); ++channel) {
    samples = signals_[channel];
    subtract(poles, channel, samples);
    for (Level& level : levels_) {
      level.bins.resize(signals_.size());
      level.bins[channel] = level.fourier.transform(samples);
    }
  }
}

void Residual::add(const Pole& pole, double factor, double angle, double reach) {
  constexpr double kLeastBins = 64;
  for (Level& level : levels_) {
    const auto [first, end] = level.around(angle, reach + kLeastBins * level.bin_angle());
    for (std::size_t channel = 0; channel < level.bins.size(); ++channel) {
      const Complex weight = factor / 2 * pole.amplitude[channel];
      Line line(pole.s, level.length(), first);
      for (std::size_t bin = first; bin < end; ++bin, line.next())
        level.bins[channel][bin] += weight * line.value();
    }
  }
}

void Residual::exchange(std::span<const Pole> former, std::span<const Pole> latter) {
  constexpr double kWidths = 40;
  const double angle = (latter.empty() ? former : latter).front().angle();
  double reach = 0;
  for (const std::span<const Pole> poles : {former, latter}) {
    for (const Pole& pole : poles)
      reach = std::max(reach, std::abs(pole.angle() - angle) + kWidths * pole.width(length()));
  }
  for (const Pole& pole : former) add(pole, 1, angle, reach);
  for (const Pole& pole : latter) add(pole, -1, angle, reach);
}

}  // namespace chladni
