#include "analysis/recording/lines.hpp"

#include <algorithm>

namespace chladni {
namespace {

constexpr std::size_t kMostModes = 3;

Pole average(std::span<const Pole> poles, std::size_t length) {
  const double energy = joint_energy(poles, length);
  const double nudge = 1e-3 / static_cast<double>(length);
  std::vector<Pole> later(poles.begin(), poles.end());
  for (Pole& pole : later) pole.s += nudge;
  const double mean_time = std::log(joint_energy(later, length) / energy) / (2 * nudge);
  Pole mean{{-decay_for_mean_time(mean_time, length), 0}};
  for (std::size_t channel = 0; channel < poles.front().amplitude.size(); ++channel) {
    double own = 0;
    Complex start;
    for (const Pole& a : poles) {
      start += a.amplitude[channel];
      for (const Pole& b : poles) {
        const double shared = (a.amplitude[channel] * std::conj(b.amplitude[channel]) *
                               geometric_sum(a.s + std::conj(b.s), length))
                                  .real();
        own += shared;
        mean.s += Complex(0, a.angle() * shared / energy);
      }
    }
    mean.amplitude.push_back(std::polar(
        std::sqrt(std::max(0.0, own) / geometric_sum(2 * mean.s.real(), length).real()), std::arg(start)));
  }
  mean.s.imag(std::clamp(mean.angle(), poles.front().angle(), poles.back().angle()));
  return mean;
}

// Two lines if some division leaves two that are strong and beat several times while they last.
std::vector<Pole> simplify(std::span<const Pole> poles, std::size_t length) {
  std::vector<Pole> best{average(poles, length)};
  const double whole = joint_energy(poles, length);
  double clearest = 0;
  for (std::size_t count = 1; count < poles.size(); ++count) {
    const std::vector<Pole> pair{average(poles.first(count), length), average(poles.subspan(count), length)};
    const double low = pair[0].energy(length);
    const double high = pair[1].energy(length);
    const double split = pair[1].angle() - pair[0].angle();
    if (split > 5 * (pair[0].width(length) + pair[1].width(length)) && std::min(low, high) > 0.05 * whole &&
        std::abs(low + high - whole) < 0.2 * whole && low * high * split * split > clearest)
      std::tie(clearest, best) = std::pair(low * high * split * split, pair);
  }
  return best;
}

bool is_non_exponential(const LineGroup& group, const std::vector<Peak>& residual_peaks, std::size_t length) {
  if (group.poles.size() > kMostModes) return true;
  const Pole mean = average(group.poles, length);
  double apart = 0;
  for (const Pole& pole : group.poles) apart += pole.energy(length);
  const double energy = mean.energy(length);
  return group.poles.size() > 1 && std::ranges::any_of(residual_peaks, [&](const Peak& peak) {
           return std::abs(peak.angle - mean.angle()) < 6 * mean.width(length) &&
                  peak.strength > (apart > 1.5 * energy ? 1e-6 : 1e-4) * energy;
         });
}

// The skirts of a line that does not decay exponentially are traced too, by weak poles further out.
void absorb_skirts(std::vector<LineGroup>& groups, std::size_t length) {
  std::vector<Pole> means;
  means.reserve(groups.size());
  for (const LineGroup& group : groups) means.push_back(average(group.poles, length));
  for (std::size_t host = 0; host < groups.size(); ++host) {
    if (!groups[host].is_averaged || groups[host].poles.empty()) continue;
    for (std::size_t other = 0; other < groups.size(); ++other) {
      const double distance = std::abs(means[other].angle() - means[host].angle());
      const double reach =
          0.008 * means[host].angle() + 4 * (means[other].width(length) + means[host].width(length));
      if (distance < reach && means[other].energy(length) < 0.15 * means[host].energy(length)) {
        std::ranges::move(groups[other].poles, std::back_inserter(groups[host].poles));
        groups[other].poles.clear();
      }
    }
    std::ranges::sort(groups[host].poles, {}, &Pole::angle);
  }
  std::erase_if(groups, [](const LineGroup& group) { return group.poles.empty(); });
}

}  // namespace

std::vector<LineGroup> group_lines(const PoleFit& fit, std::size_t length, double rate_hz) {
  const double widest_beat = 2 * std::numbers::pi * 6 / rate_hz;
  std::vector<LineGroup> groups;
  for (const Pole& pole : fit.poles) {
    const double reach = std::max(0.003 * pole.angle(), std::min(widest_beat, 0.02 * pole.angle()));
    if (groups.empty() || pole.angle() > groups.back().poles.back().angle() + reach) groups.emplace_back();
    groups.back().poles.push_back(pole);
  }
  double balance = 0;
  for (LineGroup& group : groups) {
    group.is_averaged = is_non_exponential(group, fit.residual_peaks, length);
    balance += (group.is_averaged ? 1 : -1) * joint_energy(group.poles, length);
  }
  // What bends the strong partials bends the weak ones too, where noise hides it.
  for (LineGroup& group : groups) group.is_averaged = group.is_averaged || balance > 0;
  absorb_skirts(groups, length);
  for (LineGroup& group : groups) {
    if (group.is_averaged && group.poles.size() > 1) group.poles = simplify(group.poles, length);
  }
  return groups;
}

}  // namespace chladni
