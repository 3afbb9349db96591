// Modes are added where they would explain most, each fitted together with its neighbours, until what is left
// is noise. Then those that the others can do without are taken out again.
#include <algorithm>

#include "analysis/responses/fitting.hpp"
#include "analysis/responses/misfit.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostModes = 600;
constexpr std::ptrdiff_t kNeighboursASide = 3;

class ModeSearch {
 public:
  explicit ModeSearch(const Transfers& transfers) : transfers_(transfers), misfit_(transfers) {}

  std::vector<PortMode> run() {
    constexpr int kMostRounds = 25;
    for (int round = 0; round < kMostRounds && grow(); ++round) {
      refine(12, 8);
      if (round % 3 == 2) prune();
    }
    for (int pass = 0; pass < 2; ++pass) {
      refine(transfers_.points > 8 ? 12 : 48, 25);
      prune();
    }
    return modes_;
  }

 private:
  struct Candidate {
    PortMode mode;
    double gain = 0;
  };

  // What noise alone would let a mode explain, somewhere in the band.
  [[nodiscard]] double chance_gain() const { return 30 + 5 * static_cast<double>(transfers_.points); }

  [[nodiscard]] std::vector<Candidate> scan() const {
    const double low = transfers_.omegas.front();
    const double high = transfers_.omegas.back();
    std::vector<Candidate> all;
    const auto offer = [&](double omega, double loss_factor) {
      Candidate candidate{{omega, loss_factor, {}}};
      candidate.gain = misfit_.shape_for(candidate.mode);
      if (candidate.gain > chance_gain()) all.push_back(std::move(candidate));
    };
    for (const double loss_factor : {0.0003, 0.0008, 0.002, 0.005, 0.012, 0.03, 0.08}) {
      for (double omega = low; omega < high;
           omega *= 1 + std::max(loss_factor, misfit_.finest_loss(omega)) / 2) {
        if (loss_factor > 0.4 * misfit_.finest_loss(omega)) offer(omega, loss_factor);
      }
    }
    for (const double omega : {0.3 * low, 0.8 * low, 1.05 * high, 1.2 * high}) offer(omega, 0.1);
    std::ranges::stable_sort(all, std::greater<>(), &Candidate::gain);
    return all;
  }

  [[nodiscard]] Misfit::Band band_of(const std::vector<PortMode>& modes, double margin) const {
    double low = HUGE_VAL;
    double high = 0;
    for (const PortMode& mode : modes) {
      const double reach = 1 + margin + 4 * mode.loss_factor;
      low = std::min(low, std::min(mode.omega, transfers_.omegas.back()) / reach);
      high = std::max(high, std::max(mode.omega, transfers_.omegas.front()) * reach);
    }
    return misfit_.between(low, high);
  }

  [[nodiscard]] std::vector<PortMode> slice(std::ptrdiff_t first, std::ptrdiff_t end) const {
    return {modes_.begin() + std::max<std::ptrdiff_t>(0, first),
            modes_.begin() + std::min(std::ssize(modes_), end)};
  }

  // `former`, which is in the model, starts at `first`.
  void replace(std::ptrdiff_t first, const std::vector<PortMode>& former,
               const std::vector<PortMode>& latter) {
    misfit_.include(former, misfit_.whole(), -1);
    misfit_.include(latter, misfit_.whole());
    const std::vector<PortMode>::iterator from = modes_.begin() + std::max<std::ptrdiff_t>(0, first);
    modes_.insert(modes_.erase(from, from + std::ssize(former)), latter.begin(), latter.end());
    std::ranges::stable_sort(modes_, {}, &PortMode::omega);
  }

  // Fits both sets in place of `present`, and says whether the one more mode of `with` is significant. Real
  // bodies are not quite modal, so it must also explain a fair share of what is left around it, and change
  // the response by more than a sensor's own errors do.
  bool is_significant(const std::vector<PortMode>& present, std::vector<PortMode>& with,
                      std::vector<PortMode>& without, const PortMode& extra) {
    const Misfit::Band band = band_of(with, 0.05);
    misfit_.include(present, band, -1);
    const double cost = misfit_.fit(with, band, 15);
    const double gain = misfit_.fit(without, band, 15) - cost;
    misfit_.include(with, band);
    const double nearby = misfit_.cost(band_of({extra}, 0));
    misfit_.include(with, band, -1);
    misfit_.include(present, band);
    // What is no wider than a line could be one burst of noise, which all the sensors have shared.
    const double doubt = extra.loss_factor < 1.5 * misfit_.finest_loss(extra.omega) ? 3 : 1;
    return gain > doubt * chance_gain() * std::max(1.0, cost / misfit_.values_in(band)) &&
           gain > 0.03 * nearby && misfit_.difference(with, without, band) > 0.04;
  }

  bool grow() {
    std::vector<PortMode> tried;
    bool grown = false;
    for (Candidate& candidate : scan()) {
      PortMode& mode = candidate.mode;
      const auto hides = [&mode](const PortMode& other) {
        return std::abs(std::log(other.omega / mode.omega)) <
               1.5 * other.loss_factor + 0.5 * mode.loss_factor;
      };
      const auto same = [&mode](const PortMode& other) {
        return other.omega == mode.omega && other.loss_factor == mode.loss_factor;
      };
      if (modes_.size() >= kMostModes || std::ranges::any_of(tried, hides) ||
          std::ranges::any_of(refused_, same) || misfit_.shape_for(mode) < chance_gain())
        continue;
      tried.push_back(mode);
      const std::ptrdiff_t place =
          std::ranges::lower_bound(modes_, mode.omega, {}, &PortMode::omega) - modes_.begin();
      const std::vector<PortMode> present = slice(place - kNeighboursASide, place + kNeighboursASide);
      std::vector<PortMode> without = present;
      std::vector<PortMode> with = present;
      with.push_back(mode);
      if (is_significant(present, with, without, mode)) {
        replace(place - kNeighboursASide, present, with);
        grown = true;
      } else {
        refused_.push_back(mode);
      }
    }
    return grown;
  }

  // In groups that overlap by half.
  void refine(std::ptrdiff_t group, int steps) {
    for (std::ptrdiff_t first = 0; first == 0 || first + group / 2 < std::ssize(modes_); first += group / 2) {
      const std::vector<PortMode> present = slice(first, first + group);
      if (present.empty()) return;
      std::vector<PortMode> moved = present;
      const Misfit::Band band = band_of(present, 0.3);
      misfit_.include(present, band, -1);
      misfit_.fit(moved, band, steps);
      misfit_.include(present, band);
      replace(first, present, moved);
    }
  }

  void prune() {
    for (std::ptrdiff_t place = std::ssize(modes_); place-- > 0;) {
      const std::vector<PortMode> present = slice(place - kNeighboursASide, place + kNeighboursASide + 1);
      std::vector<PortMode> with = present;
      std::vector<PortMode> without = present;
      without.erase(without.begin() + std::min(place, kNeighboursASide));
      if (!is_significant(present, with, without, modes_[place]))
        replace(place - kNeighboursASide, present, without);
    }
  }

  const Transfers& transfers_;
  Misfit misfit_;
  std::vector<PortMode> modes_;  // Ascending.
  std::vector<PortMode> refused_;
};

}  // namespace

std::vector<PortMode> fit_mobility(const Transfers& transfers) { return ModeSearch(transfers).run(); }

}  // namespace chladni
