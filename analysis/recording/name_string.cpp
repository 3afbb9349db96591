#include <algorithm>
#include <cmath>

#include "analysis/median.hpp"
#include "analysis/recording/tone.hpp"

namespace chladni {
namespace {

struct Member {
  int number = 0;
  std::size_t partial = 0;
  double frequency_hz = 0;
};

// (f / n)^2 = f0^2 + f0^2 B n^2 is a straight line. The bridge pulls some partials off it, the low ones most,
// so each counts less the further off it is.
StringLaw fit_law(const std::vector<Member>& members) {
  StringLaw law{members.front().frequency_hz / members.front().number, 0};
  std::vector<double> misses(members.size());
  for (int pass = 0; pass < 6 && members.size() > 1; ++pass) {
    const double usual = std::max(1e-9, 3 * median(misses));
    double total = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (std::size_t i = 0; i < members.size(); ++i) {
      const double x = std::pow(members[i].number, 2);
      const double y = std::pow(members[i].frequency_hz / members[i].number, 2);
      const double weight = members[i].number / (1 + std::pow(misses[i] / usual, 2));
      total += weight;
      sum_x += weight * x;
      sum_y += weight * y;
      sum_xx += weight * x * x;
      sum_xy += weight * x * y;
    }
    const double slope = std::clamp((total * sum_xy - sum_x * sum_y) / (total * sum_xx - sum_x * sum_x), 0.0,
                                    0.5 * sum_y / sum_x);
    const double square = (sum_y - slope * sum_x) / total;
    law = {std::sqrt(square), slope / square};
    for (std::size_t i = 0; i < members.size(); ++i)
      misses[i] = std::abs(members[i].frequency_hz / law.partial_hz(members[i].number) - 1);
  }
  return law;
}

struct Series {
  std::vector<Member> members;
  StringLaw law;
  double explained = 0;  // The share of the partials' amplitudes.
  double filled = 0;     // The share of the lowest numbers that has a partial.
  double miss = 0;       // The median, in units of f0.

  [[nodiscard]] double score() const { return explained * std::sqrt(filled) / (1 + 20 * miss); }
};

// Each partial is looked for where those before it lead one to expect it: a harmonic grid would soon lose
// them.
std::vector<Member> follow(const std::vector<HeardPartial>& partials, const std::vector<double>& frequencies,
                           double first_hz) {
  constexpr int kLongestGap = 6;
  std::vector<Member> members;
  StringLaw law{first_hz, 0};
  for (int number = 1, gap = 0; gap <= kLongestGap && number <= 400; ++number) {
    const double expected_hz = law.partial_hz(number);
    const double reach_hz = law.f0_hz * (members.size() < 3 ? std::min(0.035 * number, 0.2) : 0.12);
    std::optional<std::size_t> best;
    const auto merit = [&](std::size_t i) {
      return std::sqrt(partials[i].energy()) /
             (1 + std::pow(6 * (frequencies[i] - expected_hz) / reach_hz, 2));
    };
    for (std::size_t i = std::ranges::lower_bound(frequencies, expected_hz - reach_hz) - frequencies.begin();
         i < partials.size() && frequencies[i] < expected_hz + reach_hz; ++i) {
      if (!best || merit(i) > merit(*best)) best = i;
    }
    gap = best ? 0 : gap + 1;
    if (!best) continue;
    members.push_back({number, *best, frequencies[*best]});
    law = fit_law(members);
  }
  return members;
}

Series judge(const std::vector<HeardPartial>& partials, std::vector<Member> members) {
  constexpr int kLowNumbers = 16;
  if (members.size() < 2) return {};
  Series series{std::move(members), {}};
  series.law = fit_law(series.members);
  double total = 0;
  for (const HeardPartial& partial : partials) total += std::pow(partial.energy(), 0.75);
  std::vector<double> misses;
  for (const Member& member : series.members) {
    series.explained += std::pow(partials[member.partial].energy(), 0.75) / total;
    if (member.number > kLowNumbers) continue;
    series.filled += 1.0 / std::min(kLowNumbers, series.members.back().number);
    misses.push_back(std::abs(member.frequency_hz - series.law.partial_hz(member.number)) / series.law.f0_hz);
  }
  series.miss = median(misses);
  return series;
}

}  // namespace

std::optional<StringLaw> name_string_partials(std::vector<HeardPartial>& partials, bool insist) {
  constexpr std::size_t kSeeds = 6;
  constexpr int kHighestSeed = 8;
  std::vector<double> frequencies;
  std::vector<const HeardPartial*> strongest;
  for (const HeardPartial& partial : partials) {
    frequencies.push_back(partial.frequency_hz());
    strongest.push_back(&partial);
  }
  std::ranges::stable_sort(strongest, std::greater<>(), &HeardPartial::energy);
  Series best;
  for (std::size_t seed = 0; seed < std::min(kSeeds, strongest.size()); ++seed) {
    for (int number = 1; number <= kHighestSeed; ++number) {
      const Series series =
          judge(partials, follow(partials, frequencies, strongest[seed]->frequency_hz() / number));
      if (series.score() > best.score()) best = series;
    }
  }
  // A few partials fall into a series by chance, unless they fit it closely and leave nothing over.
  const bool clear =
      best.members.size() >= 6
          ? best.explained > 0.85 && best.filled >= 0.5 && best.miss < 0.012
          : best.members.size() >= 3 && best.explained > 0.9 && best.filled > 0.99 && best.miss < 0.002;
  if (best.members.empty() || !(insist || (clear && best.law.inharmonicity < 0.03))) return std::nullopt;
  for (const Member& member : best.members) {
    partials[member.partial].number = member.number;
    partials[member.partial].label = "partial " + std::to_string(member.number);
  }
  return best.law;
}

}  // namespace chladni
