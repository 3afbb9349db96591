// Peaks of the residual become poles, round after round. Each is fitted together with its neighbours, and
// stays only if it explains far more than noise would.
#include "analysis/recording/find_poles.hpp"

#include <algorithm>
#include <utility>

#include "analysis/recording/subband.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostPoles = 1000;
constexpr std::size_t kMostNeighbours = 5;
// A unison has three strings. Any more lines in one place would only trace a decay that is not exponential.
constexpr std::size_t kMostInOnePlace = 3;
constexpr std::ptrdiff_t kCrowd = 5;
// What a pole must explain, in units of the mean that is left in a bin.
constexpr double kLeastGain = 25;
constexpr double kLeastGainOfTower = 4;
constexpr double kLargestLossFactor = 0.3;

// The squared correlation of two poles' signals.
double coherence(const Pole& a, const Pole& b, std::size_t length) {
  const double first = a.width(length);
  const double second = b.width(length);
  return 4 * first * second / (std::pow(first + second, 2) + std::pow(a.angle() - b.angle(), 2));
}

class Search {
 public:
  Search(const Signals& signals, double rate_hz, double top_hz)
      : residual_(signals, static_cast<std::size_t>(0.015 * rate_hz) + 32),
        top_angle_(2 * std::numbers::pi * std::min(top_hz / rate_hz, 0.49)),
        energy_(2 * sum_of_squares(signals)) {}

  PoleFit run() {
    constexpr int kMostRounds = 8;
    residual_.recompute(poles_);
    for (int round = 0; round < kMostRounds && grow(); ++round) {
      residual_.recompute(poles_);
      refine();
    }
    drop_needless();
    refine();
    if (prune()) {
      residual_.recompute(poles_);
      refine();
    }
    std::ranges::sort(poles_, {}, &Pole::angle);
    return {poles_, find_peaks(residual_, top_angle_)};
  }

 private:
  [[nodiscard]] std::vector<std::size_t> neighbours_of(const Pole& pole) const {
    std::vector<std::size_t> near;
    const auto like = [&](std::size_t i) { return coherence(pole, poles_[i], residual_.length()); };
    for (std::size_t i = 0; i < poles_.size(); ++i) {
      // A very wide line is only a background to a narrow one, and fitting both would take thousands of bins.
      const auto [narrow, wide] =
          std::minmax({pole.width(residual_.length()), poles_[i].width(residual_.length())});
      if (like(i) > 0.02 && wide < 16 * narrow) near.push_back(i);
    }
    std::ranges::stable_sort(near, std::greater<>(), like);
    near.resize(std::min(near.size(), kMostNeighbours));
    return near;
  }

  [[nodiscard]] std::vector<Pole> copies(const std::vector<std::size_t>& places) const {
    std::vector<Pole> poles;
    poles.reserve(places.size());
    for (const std::size_t place : places) poles.push_back(poles_[place]);
    return poles;
  }

  // Large poles that cancel each other describe a slow rise or a glide, and no modes.
  [[nodiscard]] bool are_plausible(const std::vector<Pole>& poles, const Subband& subband) const {
    constexpr double kMostCancelling = 4;
    const std::size_t length = residual_.length();
    for (const Pole& pole : poles) {
      std::vector<Pole> close;
      std::ranges::copy_if(poles, std::back_inserter(close),
                           [&](const Pole& other) { return coherence(pole, other, length) > 0.3; });
      double apart = 0;
      for (const Pole& other : close) apart += other.energy(length);
      if (!subband.holds(pole) || !(2 * pole.decay() < kLargestLossFactor * pole.angle()) ||
          close.size() > kMostInOnePlace || !(apart < 2 * kMostCancelling * energy_) ||
          !(apart <= kMostCancelling * joint_energy(close, length)))
        return false;
    }
    return true;
  }

  void replace(const std::vector<std::size_t>& places, const std::vector<Pole>& poles) {
    residual_.exchange(copies(places), poles);
    for (std::size_t i = 0; i < places.size(); ++i) poles_[places[i]] = poles[i];
    if (poles.size() > places.size()) poles_.push_back(poles.back());
  }

  bool try_peak(const Peak& peak) {
    const Pole guess{{-3 / static_cast<double>(residual_.levels()[peak.level].length()), peak.angle}};
    const auto crowds = [&](const Pole& pole) { return std::abs(pole.angle() / peak.angle - 1) < 0.006; };
    if (std::ranges::count_if(poles_, crowds) >= kCrowd) return false;
    const std::vector<std::size_t> places = neighbours_of(guess);
    const std::vector<Pole> before = copies(places);
    std::vector<Pole> with = before;
    with.push_back(guess);
    const Subband rough(residual_, with, before);
    rough.fit(with);
    if (!std::ranges::all_of(with, [&](const Pole& pole) { return rough.holds(pole); })) return false;
    const Subband subband(residual_, with, before);
    const double cost = subband.fit(with);
    std::vector<Pole> without = before;
    // A line that glides leaves much that no one pole explains, yet none of that is noise.
    const double least_gain = before.empty() && peak.is_towering ? kLeastGainOfTower : kLeastGain;
    if (!are_plausible(with, subband) ||
        !((subband.fit(without) - cost) * static_cast<double>(subband.bins()) > least_gain * cost))
      return false;
    replace(places, with);
    return true;
  }

  // Returns whether another round could find more.
  bool grow() {
    const auto within = [this](const Peak& a, const Peak& b, double bins) {
      return std::abs(a.angle - b.angle) < bins * residual_.levels()[std::max(a.level, b.level)].bin_angle();
    };
    std::vector<Peak> taken;
    std::size_t tries = 0;
    for (const Peak& peak : find_peaks(residual_, top_angle_)) {
      const auto same = [&](const Peak& other) {
        return other.level == peak.level && within(peak, other, 0.5);
      };
      const auto hides = [&](const Peak& other) { return within(peak, other, 3); };
      if (std::ranges::any_of(taken, hides) || std::ranges::any_of(refused_, same)) continue;
      if (poles_.size() >= kMostPoles || ++tries > kMostPoles) break;
      (try_peak(peak) ? taken : refused_).push_back(peak);
    }
    return !taken.empty();
  }

  void refine() {
    std::vector<bool> done(poles_.size());
    for (std::size_t i = 0; i < poles_.size(); ++i) {
      if (done[i]) continue;
      const std::vector<std::size_t> places = neighbours_of(poles_[i]);
      std::vector<Pole> poles = copies(places);
      const Subband subband(residual_, poles, poles);
      subband.fit(poles);
      if (are_plausible(poles, subband)) replace(places, poles);
      for (const std::size_t place : places) done[place] = true;
    }
    residual_.recompute(poles_);
  }

  // An early pole may have stood in for others that were found later.
  void drop_needless() {
    for (std::size_t i = poles_.size(); i-- > 0;) {
      std::vector<std::size_t> places = neighbours_of(poles_[i]);
      const std::vector<Pole> before = copies(places);
      std::vector<Pole> with = before;
      std::erase(places, i);
      std::vector<Pole> without = copies(places);
      const auto is_stronger = [&](const Pole& other) {
        return other.energy(residual_.length()) > 4 * poles_[i].energy(residual_.length());
      };
      if (std::ranges::none_of(without, is_stronger)) continue;
      const Subband subband(residual_, with, with);
      const double cost = subband.fit(with);
      if ((subband.fit(without) - cost) * static_cast<double>(subband.bins()) > kLeastGain * cost ||
          !are_plausible(without, subband))
        continue;
      residual_.exchange(before, without);
      for (std::size_t k = 0; k < places.size(); ++k) poles_[places[k]] = without[k];
      poles_.erase(poles_.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }

  bool prune() {
    const std::vector<bool> verdicts = stand_out(residual_, poles_);
    std::vector<Pole> kept;
    for (std::size_t i = 0; i < poles_.size(); ++i) {
      if (verdicts[i]) kept.push_back(poles_[i]);
    }
    return std::exchange(poles_, kept).size() > kept.size();
  }

  Residual residual_;
  double top_angle_;
  double energy_;  // Of the signals, counted as for a pole.
  std::vector<Pole> poles_;
  std::vector<Peak> refused_;
};

}  // namespace

PoleFit find_poles(const Signals& signals, double rate_hz, double top_hz) {
  return Search(signals, rate_hz, top_hz).run();
}

}  // namespace chladni
