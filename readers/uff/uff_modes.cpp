// Dataset 55: data at nodes.
#include <algorithm>
#include <cmath>
#include <utility>

#include "readers/uff/uff.hpp"

namespace chladni {
namespace {

using Complex = std::complex<double>;
constexpr int kNormalMode = 2;
constexpr std::size_t kMostValues = 100000000;

struct Mode {
  double frequency_hz = 0;
  double loss_factor = 0;
  double mass = 0;  // In the file's units; 0 if it is not known.
  std::map<int, std::array<Complex, 3>> shape{};
};

// A complex mode has its eigenvalue, and then modal A and B. Some programs give it a normal mode's figures.
Mode read_figures(int analysis, const std::vector<double>& reals) {
  if (analysis == kNormalMode || reals.size() < 6)
    return {reals[0], reals.size() >= 4 ? 2 * reals[2] + reals[3] : 0, reals.size() >= 2 ? reals[1] : 0};
  const double omega = std::hypot(reals[0], reals[1]);
  return {reals[1] < 0 ? 0 : omega / (2 * pi), 2 * std::abs(reals[0]) / omega,
          std::hypot(reals[2], reals[3]) / (2 * reals[1])};
}

std::optional<Mode> read_mode(UffDataset& dataset) {
  for (int i = 0; i < 5; ++i) dataset.line("its five lines of description");
  const std::vector<double> form = dataset.numbers(6, "the form of its data");
  const int analysis = dataset.whole(form[1]);
  if ((analysis != kNormalMode && std::abs(analysis) != 3 && analysis != 7) || form[2] > 3)
    return std::nullopt;
  const std::size_t parts = form[4] == 5 ? 2 : 1;
  if (form[5] < 1 || form[5] > 9) dataset.fail("has an impossible number of values at a node");
  const std::size_t count = dataset.whole(form[5]);
  const std::vector<double> counts = dataset.numbers(2, "the number of its figures");
  if (counts[1] < 1 || counts[1] > 12) dataset.fail("lacks its mode's frequency");
  Mode mode = read_figures(analysis, dataset.numbers(dataset.whole(counts[1]), "its mode's frequency"));
  if (!(mode.frequency_hz >= 1e-3)) return std::nullopt;
  if (!(mode.frequency_hz < 1e9 && mode.loss_factor >= 0 && mode.loss_factor <= kLargestLossFactor))
    dataset.fail("has an impossible frequency or damping ratio");
  while (!dataset.at_end()) {
    std::array<Complex, 3>& motion = mode.shape[dataset.whole(dataset.numbers(1, "a node").front())];
    const std::vector<double> values = dataset.numbers(count * parts, "a node's values");
    for (std::size_t i = 0; i < std::min<std::size_t>(count, 3); ++i)
      motion.at(count == 1 ? 2 : i) = {values[parts * i], parts > 1 ? values[2 * i + 1] : 0};
  }
  if (mode.shape.empty()) dataset.fail("lacks its nodes");
  return mode;
}

// What turns a complex shape to lie nearest the real axis, and gives it unit mass.
Complex normaliser(const Mode& mode, const UffUnits& units) {
  Complex squares;
  for (const auto& [node, motion] : mode.shape) {
    for (const Complex value : motion) squares += value * value;
  }
  const bool weighed = mode.mass > 0 && std::isfinite(mode.mass);
  return std::polar(weighed ? 1 / std::sqrt(mode.mass * units.force_n / units.length_m) : 1,
                    -std::arg(squares) / 2);
}

}  // namespace

TestedModes read_uff_modes(std::vector<UffDataset> datasets, const UffUnits& units,
                           std::vector<std::string>& warnings) {
  std::vector<Mode> all;
  std::map<int, std::size_t> places;
  bool warned = false;
  for (UffDataset& dataset : datasets) {
    const std::string origin = dataset.origin();
    std::optional<Mode> mode = read_mode(dataset);
    if (!mode) continue;
    if (!(mode->mass > 0) && !std::exchange(warned, true))
      warnings.push_back(origin + " lacks a modal mass, so levels and mobilities are on an arbitrary scale");
    const Complex factor = normaliser(*mode, units);
    for (auto& [node, motion] : mode->shape) {
      places[node] = 0;
      for (Complex& value : motion) {
        if (!(std::abs(value *= factor) < 1e9)) dataset.fail("has an impossible shape");
      }
    }
    all.push_back(std::move(*mode));
    if (3 * all.size() * places.size() > kMostValues)
      dataset.fail("passes the limit of 100 million values in all shapes");
  }
  std::ranges::stable_sort(all, {}, &Mode::frequency_hz);
  TestedModes modes;
  for (auto& [node, place] : places) {
    place = modes.nodes.size();
    modes.nodes.push_back(node);
  }
  modes.displacement.resize(3 * all.size() * places.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    modes.frequency_hz.push_back(all[i].frequency_hz);
    modes.loss_factor.push_back(all[i].loss_factor);
    for (const auto& [node, motion] : all[i].shape) {
      for (std::size_t axis = 0; axis < 3; ++axis)
        modes.displacement[3 * (i * places.size() + places[node]) + axis] =
            static_cast<float>(motion.at(axis).real());
    }
  }
  return modes;
}

}  // namespace chladni
