#include "design/fit/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "design/fit/objective.hpp"
#include "design/fit/starts.hpp"
#include "model/reject.hpp"
#include "model/text.hpp"

namespace chladni {
namespace {

constexpr int kMostModes = 500;
constexpr double kCents = 1731.234;  // For a unit of the natural logarithm.

struct Outcome {
  Forecast forecast;
  Matching matching;
  double cost = HUGE_VAL;
};

double largest_change(const std::vector<double>& from, const std::vector<double>& to) {
  double largest = 0;
  for (std::size_t k = 0; k < from.size(); ++k) largest = std::max(largest, std::abs(to[k] - from[k]));
  return largest;
}

class Search {
 public:
  Search(const Unknowns& unknowns, const Targets& targets, const Workers& workers)
      : unknowns_(unknowns),
        targets_(targets),
        workers_(workers),
        quiet_{workers.threads},
        measured_(std::ranges::any_of(unknowns.all(), &Unknown::is_material)),
        objective_(targets, unknowns.all(), measured_) {}

  Fit run() {
    const Forecast first = first_forecast();
    std::vector<Outcome> outcomes;
    const bool has_peaks = measured_ && !std::ranges::all_of(targets_.all, &Target::is_assigned);
    if (!has_peaks) outcomes.push_back(descend(judge(first)));
    // On a line of symmetry, as a grain of 0 is, every slope is zero.
    std::vector<double> nudged = first.at;
    for (std::size_t k = 0; k < nudged.size(); ++k) {
      const Unknown& unknown = unknowns_.all()[k];
      const bool flat = std::ranges::all_of(
          first.slope, [k](const std::vector<double>& slopes) { return std::abs(slopes[k]) < 2e-3; });
      if (unknown.unit > 0 && flat && !unknown.is_material())
        nudged[k] += std::clamp(unknown.highest > nudged[k] ? 0.15 : -0.15, unknown.lowest - nudged[k],
                                unknown.highest - nudged[k]);
    }
    if (const std::optional<Outcome> aside = nudged != first.at ? try_at(nudged) : std::nullopt)
      outcomes.push_back(descend(*aside));
    for (const std::vector<double>& start :
         has_peaks ? likely_starts(objective_, unknowns_.all(), first) : std::vector<std::vector<double>>{}) {
      const std::optional<Outcome> there = try_at(start);
      // The first step is taken with the wider doubt, as the start came from afar.
      const std::optional<Outcome> next =
          there ? try_at(objective_.minimise(there->forecast,
                                             objective_.match_at(there->forecast, start, Objective::kFar),
                                             start, 0.3, Objective::kFar))
                : std::nullopt;
      if (next) outcomes.push_back(descend(next->cost < there->cost ? *next : *there));
    }
    if (outcomes.empty()) outcomes.push_back(judge(first));
    const auto goes_by_place = [this](const Target& target) {
      return target.mode || (!measured_ && target.label.empty());
    };
    if (std::ranges::any_of(targets_.all, goes_by_place)) descend_beyond_crossings(outcomes);
    std::ranges::stable_sort(outcomes, {}, &Outcome::cost);
    Fit fit = describe(outcomes.front());
    if (measured_) warn_of_rival(outcomes, fit);
    return fit;
  }

 private:
  // Another reading of the peaks that is at least a tenth as likely, and that gives other values.
  void warn_of_rival(const std::vector<Outcome>& outcomes, Fit& fit) const {
    const bool numbered = std::ranges::all_of(targets_.all, &Target::is_assigned);
    for (const Outcome& rival : outcomes) {
      for (std::size_t k = 0;
           k < unknowns_.all().size() && rival.cost < outcomes.front().cost + std::log(10.0); ++k) {
        if (!fit.values[k].determined ||
            std::abs(rival.forecast.at[k] - outcomes.front().forecast.at[k]) < 0.1)
          continue;
        fit.warnings.push_back(fmt::format(
            "the peaks can also be read so that {} is {:.4g}; add more of them{}", fit.values[k].name,
            unknowns_.all()[k].value(rival.forecast.at[k]), numbered ? "" : ", or a mode column"));
        return;
      }
    }
  }

  // With enough modes for every target, even if the start is far too stiff or too soft.
  Forecast first_forecast() {
    std::vector<double> start;
    for (const Unknown& unknown : unknowns_.all())
      start.push_back(std::clamp(0.0, unknown.lowest, unknown.highest));
    count_ = 2 * static_cast<int>(targets_.all.size()) + 8;
    for (const Target& target : targets_.all) count_ = std::max(count_, target.mode.value_or(0) + 6);
    std::size_t labels_before = 0;
    for (;; count_ = std::min(2 * count_, kMostModes)) {
      workers_.report(fmt::format("solving {} modes at the start", count_));
      const Forecast forecast = forecast_at(unknowns_, start, count_, quiet_);
      const Matching matching = objective_.match_at(forecast, start, Objective::kNear);
      const Target* lost = nullptr;
      bool enough = true;
      for (std::size_t i = 0; i < targets_.all.size(); ++i) {
        const Target& target = targets_.all[i];
        if (target.is_assigned() && !matching.modes[i]) lost = &target;
        if (target.is_assigned())
          enough = enough && matching.modes[i].value_or(count_) + 5 < static_cast<std::size_t>(count_);
        if (!target.is_assigned() && measured_)
          enough = enough && 1.45 * target.value < forecast.frequency_hz.back();
      }
      std::vector<std::string> known;
      for (const std::string& label : forecast.label) {
        if (std::ranges::count(known, label) == 0) known.push_back(label);
      }
      // Twice the modes have brought no new label, so still more are unlikely to.
      const bool exhausted = std::exchange(labels_before, known.size()) == known.size();
      if (lost != nullptr && (count_ > 100 || exhausted || known.front() == "bending")) {
        known.resize(std::min<std::size_t>(known.size(), 20));
        reject("{}: no mode is labelled \"{}\"; {}", lost->origin, lost->label, suggest(lost->label, known));
      }
      if (enough || count_ == kMostModes) return forecast;
    }
  }

  [[nodiscard]] Outcome judge(const Forecast& forecast) const {
    const Matching matching = objective_.match_at(forecast, forecast.at, Objective::kNear);
    return {forecast, matching, objective_.cost(forecast, matching, forecast.at, Objective::kNear)};
  }

  // Empty where the model is impossible, as a material can become or a profile that crosses itself.
  std::optional<Outcome> try_at(const std::vector<double>& at) {
    workers_.report("fitting, solve", ++solves_, 0);
    try {
      return judge(forecast_at(unknowns_, at, count_, quiet_));
    } catch (const std::runtime_error&) {
      return std::nullopt;
    }
  }

  // Each step is the forecast's best within a reach, which shrinks where the forecast proves wrong.
  Outcome descend(Outcome here) {
    constexpr int kMostSteps = 40;
    double reach = 0.4;
    for (int step = 0; step < kMostSteps && reach > 2e-3; ++step) {
      const std::vector<double> at =
          objective_.minimise(here.forecast, here.matching, here.forecast.at, reach, Objective::kNear);
      const double hoped = here.cost - objective_.cost(here.forecast, here.matching, at, Objective::kNear);
      if (!(hoped > 0.005 + 0.004 * (here.cost - here.matching.penalty))) break;
      const double length = largest_change(here.forecast.at, at);
      const std::optional<Outcome> there = try_at(at);
      const double share = there ? (here.cost - there->cost) / hoped : -1;
      reach = share > 0.6 ? std::min(0.6, std::max(reach, 1.5 * length)) : length / 2;
      if (share > 0) here = *there;
    }
    return here;
  }

  // The root mean square of the misses.
  [[nodiscard]] double usual_miss(const Forecast& forecast, const std::vector<double>& at) const {
    const std::vector<double> misses =
        objective_.misses(forecast, objective_.match_at(forecast, at, Objective::kNear), at);
    return std::sqrt(std::inner_product(misses.begin(), misses.end(), misses.begin(), 0.0) /
                     static_cast<double>(misses.size()));
  }

  // A numbered target belongs to whichever mode has that place in the end. A descent keeps to the order that
  // it finds, and can settle with two modes the wrong way round. So it is begun again beyond each crossing
  // that the forecast finds promising.
  void descend_beyond_crossings(std::vector<Outcome>& outcomes) {
    constexpr int kMostRounds = 4;
    constexpr double kMetMiss = 1 / kCents;
    constexpr double kForecastError = 0.01;
    constexpr double kSameStart = 0.03;
    std::vector<std::vector<double>> tried;
    for (int round = 0; round < kMostRounds; ++round) {
      const Outcome best = std::ranges::min(outcomes, {}, &Outcome::cost);
      const double miss = usual_miss(best.forecast, best.forecast.at);
      if (!measured_ && miss < kMetMiss) return;
      for (const Outcome& outcome : outcomes) tried.push_back(outcome.forecast.at);
      for (const std::vector<double>& start :
           likely_starts(objective_, unknowns_.all(), best.forecast, true)) {
        const auto is_near = [&start](const std::vector<double>& at) {
          return largest_change(at, start) < kSameStart;
        };
        if (objective_.match_at(best.forecast, start, Objective::kNear).modes == best.matching.modes ||
            usual_miss(best.forecast, start) > 2 * miss + kForecastError ||
            std::ranges::any_of(tried, is_near))
          continue;
        tried.push_back(start);
        if (const std::optional<Outcome> there = try_at(start)) outcomes.push_back(descend(*there));
      }
      if (std::ranges::min(outcomes, {}, &Outcome::cost).cost > 0.9 * best.cost) return;
    }
  }

  void describe_values(const Outcome& outcome, double squares, std::size_t matched, Fit& fit) const {
    // No model of a real plate, and no tap test, is better than this.
    constexpr double kLeastScatter = 0.002;
    constexpr double kUndetermined = 0.2;
    const std::size_t count = unknowns_.all().size();
    const double scatter = std::max(
        kLeastScatter, matched > count ? std::sqrt(squares / static_cast<double>(matched - count)) : 0.01);
    const std::vector<double> deviations = objective_.deviations(outcome.forecast, outcome.matching, scatter);
    for (std::size_t k = 0; k < count; ++k) {
      const Unknown& unknown = unknowns_.all()[k];
      const double at = outcome.forecast.at[k];
      FittedValue& fitted =
          fit.values.emplace_back(FittedValue{unknown.name,
                                              unknown.start,
                                              unknown.value(at),
                                              {},
                                              true,
                                              at < unknown.lowest + 1e-6 || at > unknown.highest - 1e-6});
      if (!measured_) continue;
      fitted.deviation = deviations[k] * (unknown.unit > 0 ? unknown.unit : fitted.value);
      fitted.determined = deviations[k] < kUndetermined;
      if (!fitted.determined)
        fit.warnings.push_back(
            fmt::format("these frequencies cannot determine {} to better than 20%", unknown.name));
    }
  }

  Fit describe(const Outcome& outcome) {
    Fit fit{unknowns_.text_at(outcome.forecast.at), {}, {}, {}, {}};
    workers_.report("confirming by a fresh solve");
    const LowestModes lowest = solve_lowest(fit.text.model(), count_, {}, quiet_);
    const std::vector<double>& at = outcome.forecast.at;
    const Forecast fresh{
        at, lowest.frequency_hz, lowest.label, {lowest.label.size(), std::vector<double>(at.size())}};
    const Matching matching = judge(fresh).matching;
    const std::vector<double> misses = objective_.misses(fresh, matching, fresh.at);
    double squares = 0;
    double worst_cents = 0;
    std::vector<bool> seen;
    for (std::size_t i = 0; i < misses.size(); ++i) {
      const std::optional<std::size_t> mode = matching.modes[i];
      fit.targets.push_back({targets_.all[i], mode, mode ? fresh.label[*mode] : "",
                             mode ? fresh.frequency_hz[*mode] : 0, kCents * misses[i]});
      if (!mode) continue;
      squares += misses[i] * misses[i];
      worst_cents = std::max(worst_cents, kCents * std::abs(misses[i]));
      seen.resize(std::max(seen.size(), *mode + 1));
      seen[*mode] = true;
    }
    for (std::size_t mode = 0; mode < seen.size() && measured_; ++mode) {
      if (!seen[mode]) fit.unobserved.emplace_back(mode, fresh.frequency_hz[mode]);
    }
    const std::size_t matched = std::ranges::count(seen, true);
    describe_values(outcome, squares, matched, fit);
    if (2 * matched <= misses.size())
      fit.warnings.emplace_back(
          "most of the frequencies match no mode; check the body's size, density and supports, and the "
          "units");
    if (worst_cents > (measured_ ? kCents * kWidestMiss : 5))
      fit.warnings.push_back(fmt::format(
          "a target is still missed by {:.1f} cents; vary more, or widen the bounds", worst_cents));
    return fit;
  }

  const Unknowns& unknowns_;
  const Targets& targets_;
  const Workers& workers_;
  Workers quiet_;
  bool measured_;
  Objective objective_;
  int count_ = 0;
  std::size_t solves_ = 0;
};

}  // namespace

Fit fit(const Unknowns& unknowns, const Targets& targets, const Workers& workers) {
  return Search(unknowns, targets, workers).run();
}

}  // namespace chladni
