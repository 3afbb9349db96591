#include "analysis/recording/clipping.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

#include "analysis/fourier.hpp"
#include "analysis/median.hpp"

namespace chladni {
namespace {

double peak_of(std::span<const float> samples) {
  float peak = 0;
  for (const float sample : samples) peak = std::max(peak, std::abs(sample));
  return peak;
}

// Without the offset that a converter may add.
std::vector<float> centred(std::span<const float> samples) {
  const std::span<const float> tail = samples.subspan(samples.size() / 2);
  const double offset =
      tail.empty() ? 0 : std::reduce(tail.begin(), tail.end(), 0.0) / static_cast<double>(tail.size());
  std::vector<float> rest(samples.begin(), samples.end());
  for (float& sample : rest) sample -= static_cast<float>(offset);
  return rest;
}

// The frame after the last that exceeds a level.
std::size_t end_of_level(std::span<const float> samples, double level) {
  return samples.rend() - std::find_if(samples.rbegin(), samples.rend(),
                                       [level](float sample) { return std::abs(sample) > level; });
}

// The samples at one extreme, and those just under them.
struct Pile {
  std::size_t on = 0;
  std::size_t under = 0;
  std::size_t crests = 0;
  std::size_t end = 0;

  Pile(std::span<const float> samples, float sign, float rail, float shoulder) {
    bool is_up = false;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const float height = sign * samples[i];
      if (height >= shoulder) ++(height >= rail ? on : under);
      if (height >= rail) end = i + 1;
      crests += height >= rail && !is_up ? 1 : 0;
      is_up = height >= (is_up ? shoulder : rail);
    }
  }
};

// A round crest, however coarsely stored, spends longer just under its top than on it.
std::size_t end_of_exact_rail(std::span<const float> samples, float sign) {
  float top = 0;
  float next = 0;
  for (const float sample : samples) top = std::max(top, sign * sample);
  const float rail = 0.9999F * top;
  for (const float sample : samples) next = sign * sample < rail ? std::max(next, sign * sample) : next;
  const Pile pile(samples, sign, rail, top - std::clamp(5 * (top - next), 0.02F * top, 0.5F * top));
  const bool at_full_scale = top > 0.999F && top <= 1 && pile.on >= 2 && 10 * pile.on > pile.under;
  return top > 0 && ((pile.on >= 4 && pile.on > pile.under) || at_full_scale) ? pile.end : 0;
}

// Noise, a filter's ringing or a codec blurs the rail, and carries some samples over it. A round crest spends
// as long within d of its top as in the next 3 d.
std::size_t end_of_blurred_rail(std::span<const float> samples, float sign) {
  constexpr int kSteps = 200;
  float top = 0;
  for (const float sample : samples) top = std::max(top, sign * sample);
  if (!(top > 1e-20F)) return 0;
  std::array<std::size_t, kSteps + 1> within{};  // How many samples lie within so many steps of the top.
  for (const float sample : samples) {
    if (sign * sample > 0)
      ++within.at(1 + std::min(kSteps - 1, static_cast<int>(kSteps * (1 - sign * sample / top))));
  }
  std::partial_sum(within.begin(), within.end(), within.begin());
  for (const int width : {1, 3, 8, 16, 28}) {
    for (int over = 0; over <= std::min(3 * width, kSteps / 4); ++over) {
      const std::size_t on = within.at(over + width) - within.at(over);
      const std::size_t under = within.at(over + 4 * width) - within.at(over + width);
      if (on < 20 || 2 * on <= 3 * under || 2 * within.at(over) > on) continue;
      const Pile pile(samples, sign, top * (1 - static_cast<float>(over + width) / kSteps),
                      top * (1 - static_cast<float>(over + 4 * width) / kSteps));
      if (pile.crests >= 2) return pile.end;
    }
  }
  return 0;
}

// The waveform between two zero crossings, turned upwards, and how sharply it bends down.
struct Crest {
  std::vector<double> heights;
  std::vector<double> bends;

  // Whether its top is a straight line between two corners, and level or sinking.
  [[nodiscard]] bool is_cut(std::ptrdiff_t lag) const {
    const double peak = std::ranges::max(heights);
    const double sharpest = std::ranges::max(bends);
    const auto corner_at = [&](std::ptrdiff_t first) {
      return *std::max_element(bends.begin() + first, bends.begin() + first + lag + 1) / sharpest;
    };
    for (std::ptrdiff_t first = lag + 1, end = 0; first < std::ssize(bends); first = end + 1) {
      end = first;
      while (end < std::ssize(bends) && std::abs(bends[end]) < 0.06 * sharpest && heights[end] > 0.3 * peak)
        ++end;
      if (end - first < std::max<std::ptrdiff_t>(3, lag) || end + lag >= std::ssize(bends)) continue;
      const auto [blunter, sharper] = std::minmax({corner_at(first - lag - 1), corner_at(end)});
      if (blunter > 0.15 && sharper > 0.5 && heights[first] > 0.85 * peak &&
          heights[end - 1] < heights[first] + 0.01 * peak)
        return true;
    }
    return false;
  }
};

// A thirtieth of the typical period, over which noise is averaged and bends are measured.
std::size_t bend_lag(std::span<const float> samples) {
  double level = 0;
  double slope = 1e-300;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    level += std::pow(samples[i], 2);
    slope += std::pow(samples[i] - samples[i - 1], 2);
  }
  return static_cast<std::size_t>(std::clamp(std::round(0.2 * std::sqrt(level / slope)), 1.0, 1000.0));
}

// A high-pass filter after the clipping tilts each top and moves it off the rail, but leaves it straight.
std::size_t end_of_straight_tops(std::span<const float> samples) {
  const double top = peak_of(samples);
  const std::size_t loud = end_of_level(samples, 0.4 * top);
  const std::size_t lag = bend_lag(samples.first(loud));
  std::vector<double> sums{0};
  for (const float sample : samples.first(std::min(samples.size(), loud + 100 * lag)))
    sums.push_back(sums.back() + sample);
  const auto smooth = [&](std::size_t i) { return (sums[i + lag] - sums[i]) / static_cast<double>(lag); };
  Crest crest;
  double cut = 0;
  double round = 0;
  double best = 2;
  double cut_height = HUGE_VAL;
  std::size_t end = 0;
  for (std::size_t i = lag; i + 2 * lag + 1 < sums.size(); ++i) {
    const double sign = smooth(i) < 0 ? -1 : 1;
    crest.heights.push_back(sign * smooth(i));
    crest.bends.push_back(sign * (2 * smooth(i) - smooth(i - lag) - smooth(i + lag)));
    if (sign * smooth(i + 1) > 0) continue;
    const double height = std::ranges::max(crest.heights);
    if (height > 0.4 * top && crest.is_cut(static_cast<std::ptrdiff_t>(lag))) {
      // By chance about one crest in ten has a straight top.
      if (++cut - 0.5 * round > best)
        std::tie(best, end, cut_height) = std::tuple(cut - 0.5 * round, i + lag, height);
    } else if (height > 0.75 * top) {
      ++round;
    }
    crest.heights.clear();
    crest.bends.clear();
  }
  // Crests that only just reach the rail are cut too briefly to show.
  return end > 0 ? std::max(end, end_of_level(samples, std::max(cut_height, 0.8 * top))) : 0;
}

std::size_t end_of_flat_tops(std::span<const float> samples) {
  const std::size_t end = std::max(end_of_blurred_rail(samples, 1), end_of_blurred_rail(samples, -1));
  return std::max(end, end_of_straight_tops(samples));
}

// How a stretch x resembles s - b s^p, in the bins where its own power p has lines that it should not have
// itself.
struct Squeeze {
  double agreement = 0;  // The mean cosine between x and minus its power there.
  double strength = 0;   // b
};

Squeeze squeeze_in(std::span<const float> samples, double top, int power) {
  Fourier fourier(std::bit_ceil(samples.size()));
  std::vector<double> plain(samples.size());
  std::vector<double> raised(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double window = std::pow(
        std::sin(std::numbers::pi * static_cast<double>(i) / static_cast<double>(samples.size())), 4);
    plain[i] = window * samples[i] / top;
    raised[i] = plain[i];
    for (int factor = 1; factor < power; ++factor) raised[i] *= samples[i] / top;
  }
  // An even power has nothing in common with the sound itself, so their sizes are compared.
  const double own_energy = std::inner_product(plain.begin(), plain.end(), plain.begin(), 1e-300);
  const double gain =
      power % 2 == 1
          ? std::inner_product(plain.begin(), plain.end(), raised.begin(), 0.0) / own_energy
          : std::sqrt(std::inner_product(raised.begin(), raised.end(), raised.begin(), 0.0) / own_energy);
  const std::vector<Complex> own = fourier.transform(plain);
  const std::vector<Complex>& other = fourier.transform(raised);
  double highest = 0;
  for (const Complex bin : other) highest = std::max(highest, std::abs(bin));
  double agreement = 0;
  double total = 0;
  std::vector<double> strengths;
  for (std::size_t bin = 0; bin < own.size(); ++bin) {
    const double size = std::abs(other[bin]);
    if (size <= std::max(5 * gain * std::abs(own[bin]), 3e-3 * highest)) continue;
    const double weight = size / (size + 0.03 * highest);
    agreement -= weight * std::cos(std::arg(own[bin] / other[bin]));
    total += weight;
    strengths.push_back(-(own[bin] / other[bin]).real());
  }
  return strengths.size() >= 4 ? Squeeze{agreement / total, median(strengths)} : Squeeze{};
}

}  // namespace

std::size_t end_of_clipping(std::span<const float> samples) {
  return std::max(end_of_exact_rail(samples, 1), end_of_exact_rail(samples, -1));
}

std::size_t end_of_cut_crests(std::span<const float> recorded) {
  const std::size_t exact = end_of_clipping(recorded);
  const std::vector<float> samples = centred(recorded);
  const std::size_t flat = end_of_flat_tops(samples);
  if (flat <= exact) return exact;
  // A plucked string's own waveform can be flat on top, but then stays so as it dies away.
  const std::size_t quiet = std::min(end_of_level(samples, 0.35 * peak_of(samples)), samples.size() * 3 / 4);
  return end_of_flat_tops(std::span(samples).subspan(std::max(flat, quiet))) == 0 ? flat : exact;
}

// The harder its knee, the higher the power that describes a saturation. Near the rail none does, so it is
// looked for at several levels as the sound dies away.
std::size_t end_of_saturation(std::span<const float> recorded, double rate_hz) {
  constexpr double kBearableSqueeze = 0.05;
  const std::vector<float> samples = centred(recorded);
  const std::size_t shortest = static_cast<std::size_t>(0.06 * rate_hz) + 64;
  const double top = peak_of(samples);
  std::vector<double> bearable_levels;
  for (const double level : {1.0, 0.92, 0.82, 0.7, 0.58, 0.45, 0.33}) {
    const std::span<const float> rest = std::span(samples).subspan(end_of_level(samples, level * top));
    if (rest.size() < shortest || !(top > 0)) break;
    const std::size_t length = std::clamp(end_of_level(rest, 0.3 * level * top), shortest, 5 * shortest);
    double best = 0.4;
    double bearable = 1;
    for (const int power : {2, 3, 5, 7}) {
      Squeeze squeeze = squeeze_in(rest.first(std::min(length, rest.size())), top, power);
      // A lopsided stage may squeeze either side.
      if (power == 2 && squeeze.strength < 0) squeeze = {-squeeze.agreement, -squeeze.strength};
      if (squeeze.agreement <= best || squeeze.strength <= 0) continue;
      best = squeeze.agreement;
      // A higher power spreads the same squeeze over more products.
      bearable = std::pow(kBearableSqueeze * (power > 3 ? 0.3 : 1) / squeeze.strength, 1.0 / (power - 1));
    }
    if (bearable < 0.85) bearable_levels.push_back(bearable);
  }
  if (bearable_levels.size() < 2) return 0;
  return std::min(samples.size() / 2, end_of_level(samples, top * median(bearable_levels)));
}

}  // namespace chladni
