#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "analysis/median.hpp"
#include "analysis/recording/recognise.hpp"

namespace chladni {
namespace {

struct Member {
  int number = 0;
  std::size_t line = 0;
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

// The strongest of those that lie near.
std::optional<std::size_t> line_at(const SpectralLines& lines, double expected_hz, double reach_hz) {
  const auto merit = [&](std::size_t i) {
    return std::sqrt(lines[i].energy) /
           (1 + std::pow(6 * (lines[i].frequency_hz - expected_hz) / reach_hz, 2));
  };
  std::optional<std::size_t> best;
  for (std::size_t i =
           std::ranges::lower_bound(lines, expected_hz - reach_hz, {}, &SpectralLine::frequency_hz) -
           lines.begin();
       i < lines.size() && lines[i].frequency_hz < expected_hz + reach_hz; ++i) {
    if (!best || merit(i) > merit(*best)) best = i;
  }
  return best;
}

// Each partial is looked for where those before it lead one to expect it: a harmonic grid would soon lose
// them. The law that it starts from is trusted up to the number `known`.
std::vector<Member> follow(const SpectralLines& lines, StringLaw law, int known, int last) {
  constexpr int kLongestGap = 6;
  std::vector<Member> members;
  for (int number = 1, gap = 0; (gap <= kLongestGap || number <= known) && number <= last; ++number) {
    const double reach = members.size() < 3 ? std::min(0.035 * number, 0.2) : 0.12;
    const std::optional<std::size_t> line = line_at(lines, law.partial_hz(number), reach * law.f0_hz);
    gap = line ? 0 : gap + 1;
    if (!line) continue;
    members.push_back({number, *line, lines[*line].frequency_hz});
    if (number >= known && members.size() >= std::min<std::size_t>(known, 6)) law = fit_law(members);
  }
  return members;
}

constexpr int kHighestJudged = 40;

struct Series {
  StringLaw law;
  std::size_t count = 0;
  double explained = 0;   // The share of the lines' strength.
  double filled = 0;      // The share of the lowest numbers that has a partial.
  double miss = 0;        // The median, in units of f0.
  double worst_miss = 0;  // Among the strong low partials.

  [[nodiscard]] double score() const { return explained * std::sqrt(filled) / (1 + 20 * miss); }

  // A few partials fall into a series by chance, unless they fit it closely, leave nothing over, and are no
  // stiffer than strings of their pitch are.
  [[nodiscard]] Likeness likeness() const {
    if (count < 2) return Likeness::kNone;
    if (law.inharmonicity >= 0.03) return Likeness::kFaint;
    if (count >= 20 && explained > 0.8 && filled >= 0.6 && miss < 0.03) return Likeness::kCertain;
    if (count >= 10 && explained > 0.7 && filled >= 0.75 && miss < 0.012) return Likeness::kCertain;
    if (count >= 6 && explained > 0.8 && filled >= 0.5 && miss < 0.01 && worst_miss < 0.04)
      return Likeness::kClear;
    const bool is_clear = count >= 3 && explained > 0.85 && filled > (count > 3 ? 0.55 : 0.99) &&
                          worst_miss < 0.012 && miss < 0.006 && law.inharmonicity < 1e-3 + 8e-6 * law.f0_hz;
    return is_clear ? Likeness::kClear : Likeness::kFaint;
  }
};

// The thump of a key or of a finger lies low, where the ear makes little of it.
double strength_of(const SpectralLine& line) {
  constexpr double kThumpHz = 150;
  return std::pow(line.energy / (1 + std::pow(kThumpHz / line.frequency_hz, 4)), 0.75);
}

Series judge(const SpectralLines& lines, const std::vector<Member>& members) {
  constexpr int kLowNumbers = 16;
  if (members.size() < 2) return {};
  Series series{fit_law(members), members.size()};
  // Above the partials that are judged, a line is as likely to be one as not.
  const double top_hz = series.law.partial_hz(kHighestJudged) + series.law.f0_hz / 2;
  double total = 0;
  for (const SpectralLine& line : lines) total += strength_of(line) * (line.frequency_hz > top_hz ? 0.3 : 1);
  // Gaps among the last and faintest partials tell nothing.
  int last = 0;
  for (const Member& member : members) {
    series.explained += strength_of(lines[member.line]) / total;
    if (strength_of(lines[member.line]) > 1e-3 * total || last < 3)
      last = std::min(kLowNumbers, member.number);
  }
  // A wound string strays from the law, but smoothly, so each partial is held against the one before.
  std::vector<double> misses;
  std::optional<double> before;
  for (const Member& member : members) {
    if (member.number > last) break;
    series.filled += 1.0 / last;
    const double off = (member.frequency_hz - series.law.partial_hz(member.number)) / series.law.f0_hz;
    if (before) misses.push_back(std::abs(off - *before) / std::numbers::sqrt2);
    if (member.number <= 6 && strength_of(lines[member.line]) > 0.02 * total)
      series.worst_miss = std::max(series.worst_miss, std::abs(off));
    before = off;
  }
  series.miss = median(misses);
  return series;
}

}  // namespace

StringMatch match_string(const SpectralLines& lines, std::optional<double> pitch_hz) {
  constexpr std::size_t kSeeds = 8;
  constexpr int kHighestSeed = 12;
  constexpr double kLowestStringHz = 15;
  SpectralLines seeds = lines;
  std::ranges::stable_sort(seeds, std::greater<>(), strength_of);
  seeds.resize(std::min(kSeeds, seeds.size()));
  const auto may_be = [&](double first_hz) {
    return pitch_hz ? std::abs(first_hz / *pitch_hz - 1) < kNamedPitchReach : first_hz > kLowestStringHz;
  };
  Series best;
  for (const SpectralLine& seed : seeds) {
    for (int number = 1; number <= kHighestSeed; ++number) {
      if (!may_be(seed.frequency_hz / number)) continue;
      const Series series = judge(lines, follow(lines, {seed.frequency_hz / number, 0}, 0, kHighestJudged));
      if (series.score() > best.score() && may_be(series.law.partial_hz(1))) best = series;
    }
  }
  // One partial is a series to someone who knows the note.
  const SpectralLine* only = pitch_hz ? strongest_near(lines, *pitch_hz, kNamedPitchReach) : nullptr;
  if (best.count == 0 && only != nullptr) return {Likeness::kFaint, {only->frequency_hz, 0}};
  return {best.likeness(), best.law, best.explained};
}

// B is from 0.002 to 0.04 there, which puts the second partial 0.3% to 6% sharp. A bar has nothing at its
// octave, and no soundboard with many modes under its note.
StringMatch match_treble_string(const Timbre& timbre, const std::vector<HeardPartial>& partials) {
  constexpr double kLowestHz = 700;
  constexpr double kHighestHz = 4800;
  constexpr double kLowestAloneHz = 1900;
  constexpr double kThumpHz = 400;
  constexpr std::ptrdiff_t kFewestBoardModes = 6;
  SpectralLines lines = timbre.lines;
  const double total = std::transform_reduce(lines.begin(), lines.end(), 0.0, std::plus<>(), strength_of);
  std::erase_if(lines, [](const SpectralLine& line) { return line.frequency_hz < kThumpHz; });
  if (lines.empty()) return {};
  const SpectralLine first = std::ranges::max(lines, {}, &SpectralLine::energy);
  const double hz = first.frequency_hz;
  const auto rivals = [&](const SpectralLine& line) {
    return line.energy > 0.25 * first.energy && std::abs(std::remainder(line.frequency_hz / hz, 1)) > 0.06;
  };
  if (hz < kLowestHz || hz > kHighestHz || strength_of(first) < 0.15 * total ||
      std::ranges::any_of(lines, rivals))
    return {};
  const SpectralLines fitted = lines_of(partials);
  const SpectralLine* own = strongest_near(fitted, hz, 0.02);
  if (own == nullptr) return {};
  const double t60_s = partials[own - fitted.data()].strongest().t60_s();
  double lasting = 0;
  for (const HeardPartial& partial : partials) {
    const double ratio = partial.frequency_hz() / hz;
    if (partial.frequency_hz() > kThumpHz / 2 &&
        std::abs(ratio - std::max(1.0, std::round(ratio))) > 0.05 * ratio &&
        partial.strongest().t60_s() > 0.7 * t60_s)
      lasting += partial.energy();
  }
  // The modes of wood are gone within a few hundred periods, and those of metal all last.
  if (t60_s * hz < 300 || lasting > 0.1 * own->energy) return {};
  const double reach = 0.006 + 0.026 * hz / kHighestHz;
  const SpectralLine* second = nullptr;
  for (const SpectralLines* among :
       std::array<const SpectralLines*, 3>{&lines, &timbre.early_lines, &fitted}) {
    if (second == nullptr) second = strongest_near(*among, 2 * hz * (1 + reach), reach);
  }
  const auto is_board_mode = [&](const SpectralLine& line) { return line.frequency_hz < 0.97 * hz; };
  const std::ptrdiff_t board_modes =
      std::max(std::ranges::count_if(lines, is_board_mode), std::ranges::count_if(fitted, is_board_mode));
  if (second != nullptr && (board_modes >= kFewestBoardModes || strength_of(first) > 0.6 * total))
    return {Likeness::kClear, fit_law({{1, 0, hz}, {2, 0, second->frequency_hz}})};
  const bool has_knock = board_modes >= kFewestBoardModes || timbre.lowest_hz < kThumpHz;
  return {hz > kLowestAloneHz && has_knock ? Likeness::kClear : Likeness::kNone, {hz, 0}};
}

StringLaw name_string_partials(std::vector<HeardPartial>& partials, const StringLaw& law) {
  constexpr int kHighestNumber = 400;
  const std::vector<Member> members = follow(lines_of(partials), law, kHighestJudged, kHighestNumber);
  for (const Member& member : members) {
    partials[member.line].number = member.number;
    partials[member.line].label = "partial " + std::to_string(member.number);
  }
  // The fitted partials are the more exact, unless they are few, or bent by a glide at the start.
  const StringLaw own = members.size() >= 2 ? fit_law(members) : law;
  return std::abs(own.partial_hz(1) / law.partial_hz(1) - 1) < 0.003 ? own : law;
}

// A tuner stretches the octaves, so that C8 lies about 40 cents sharp, and often more. No key lies above it.
int string_key(double pitch_hz) {
  constexpr int kTopKey = 108;
  const double key = 69 + 12 * std::log2(pitch_hz / 440);
  const double stretch = 0.4 * std::pow(std::clamp((key - 69) / (kTopKey - 69), 0.0, 1.0), 3);
  return key > kTopKey && key < kTopKey + 1.3 ? kTopKey : static_cast<int>(std::lround(key - stretch));
}

}  // namespace chladni
