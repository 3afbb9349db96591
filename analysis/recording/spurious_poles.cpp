// Poles that are in the sound but are no modes of the body.
#include <fmt/format.h>

#include <algorithm>

#include "analysis/recording/lines.hpp"
#include "chladni/error.hpp"

namespace chladni {
namespace {

bool is_harmonic(double hz, double mains_hz) {
  return hz < 41 * mains_hz && std::abs(std::remainder(hz, mains_hz)) < 0.002 * hz;
}
bool may_be_hum(double hz) { return is_harmonic(hz, 50) || is_harmonic(hz, 60); }

// The mains wander a little, which can pass for a slow decay. `mains_hz` is 0 until they have been heard.
bool is_steady(const Pole& pole, std::size_t length, double rate_hz, double mains_hz) {
  const double hz = pole.hertz(rate_hz);
  const double fall_db = 20 / std::numbers::ln10 * pole.decay() * static_cast<double>(length);
  const double least_fall_db = is_harmonic(hz, mains_hz) ? 10 : hz < 200 && may_be_hum(hz) ? 2 : 0.2;
  return pole.decay() < 3 * pole.uncertainty || fall_db < least_fall_db;
}

}  // namespace

// Beside what the attack shows to be knock, that is whatever is both faint and far more damped than the sound
// as a whole, or lies 37 dB under another within its width.
void leave_out_knock(std::vector<LineGroup>& groups, std::vector<Pole>& poles, const AttackStretch& attack,
                     std::size_t length) {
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
}

void leave_out_steady(std::vector<LineGroup>& groups, std::size_t length, double rate_hz,
                      std::vector<std::string>& warnings) {
  std::vector<Pole> steady;
  double mains_hz = 0;
  double loudest = 0;
  for (const LineGroup& group : groups) loudest = std::max(loudest, joint_energy(group.poles, length));
  for (LineGroup& group : groups) {
    const double energy = joint_energy(group.poles, length);
    for (const Pole& pole : std::vector(group.poles)) {
      if (!is_steady(pole, length, rate_hz, mains_hz)) continue;
      for (const double candidate_hz : {50.0, 60.0}) {
        if (mains_hz == 0 && is_harmonic(pole.hertz(rate_hz), candidate_hz)) mains_hz = candidate_hz;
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
    frequencies.push_back(steady[i].hertz(rate_hz));
  std::ranges::sort(frequencies);
  const std::string list =
      fmt::format("{:.1f}{} Hz", fmt::join(frequencies, ", "), steady.size() > 8 ? ", ..." : "");
  // Beside a bowed or a blown note, all else is its unsteadiness.
  const bool held = !may_be_hum(steady.front().hertz(rate_hz)) &&
                    steady.front().energy(length) > 0.5 * loudest && steady.size() > 2;
  if (groups.empty() || held) throw InputError("holds nothing that dies away, only steady tones at " + list);
  warnings.push_back("tones that do not die away, such as mains hum, are left out: " + list);
}

}  // namespace chladni
