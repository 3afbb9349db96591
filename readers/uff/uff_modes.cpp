// Datasets 55 and 2414: data at nodes.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "readers/uff/uff.hpp"

namespace chladni {
namespace {

using Complex = std::complex<double>;
constexpr int kNormalMode = 2;
constexpr int kSecondOrderMode = 7;
constexpr int kDisplacementData = 8;
constexpr std::size_t kMostValues = 100000000;

struct Mode {
  double frequency_hz = 0;
  double loss_factor = 0;
  double mass = 0;  // In the file's units; 0 if it is not known.
  std::map<int, std::array<Complex, 3>> shape{};
  int data_type = 0;
};

// A complex mode has its eigenvalue, and then modal A and B. Some programs give it a normal mode's figures.
Mode read_figures(int analysis, const std::vector<double>& reals) {
  if (analysis == kNormalMode || reals.size() < 6)
    return {reals[0], reals.size() >= 4 ? 2 * reals[2] + reals[3] : 0, reals.size() >= 2 ? reals[1] : 0};
  const double omega = std::hypot(reals[0], reals[1]);
  return {reals[1] < 0 ? 0 : omega / (2 * pi), 2 * std::abs(reals[0]) / omega,
          std::hypot(reals[2], reals[3]) / (2 * reals[1])};
}

Mode read_figures_of_55(UffDataset& dataset, int analysis) {
  const std::vector<double> counts = dataset.numbers(2, "the number of its figures");
  if (counts[1] < 1 || counts[1] > 12) dataset.fail("lacks its mode's frequency");
  // More whole numbers than fit one line go on in the next.
  if (counts[0] > 6 && counts.size() == 8) dataset.line("its figures");
  return read_figures(analysis, dataset.numbers(dataset.whole(counts[1]), "its mode's frequency"));
}

// Each figure has its own place among twelve, whatever the analysis.
Mode read_figures_of_2414(UffDataset& dataset, int analysis) {
  for (int i = 0; i < 2; ++i) dataset.line("the numbers of its mode");
  const std::vector<double> reals = dataset.numbers(12, "its mode's frequency");
  if (analysis == kNormalMode || (reals[6] == 0 && reals[7] == 0))
    return read_figures(kNormalMode, {reals[1], reals[3], reals[4], reals[5]});
  Mode mode = read_figures(analysis, {reals.begin() + 6, reals.end()});
  if (analysis == kSecondOrderMode) mode.mass = std::hypot(reals[8], reals[9]);
  return mode;
}

// Displacement, velocity or acceleration, or what a program leaves unnamed. Forces and stresses are none.
bool is_motion(int data_type) {
  return std::ranges::count(std::array{0, 1, kDisplacementData, 11, 12, 93, 94, 95, 96}, data_type) > 0;
}

std::optional<Mode> read_mode(UffDataset& dataset) {
  if (dataset.type() == 2414) {
    for (int i = 0; i < 2; ++i) dataset.line("its label and its name");
    if (dataset.numbers(1, "the place of its data").front() != 1) return std::nullopt;
  }
  for (int i = 0; i < 5; ++i) dataset.line("its five lines of description");
  const std::vector<double> form = dataset.numbers(6, "the form of its data");
  const int analysis = dataset.whole(form[1]);
  if ((analysis != kNormalMode && std::abs(analysis) != 3 && analysis != kSecondOrderMode) || form[2] > 3 ||
      !is_motion(dataset.whole(form[3])))
    return std::nullopt;
  const std::size_t parts = form[4] == 5 || form[4] == 6 ? 2 : 1;
  if (form[5] < 1 || form[5] > 9) dataset.fail("has an impossible number of values at a node");
  const std::size_t count = dataset.whole(form[5]);
  Mode mode =
      dataset.type() == 55 ? read_figures_of_55(dataset, analysis) : read_figures_of_2414(dataset, analysis);
  mode.data_type = dataset.whole(form[3]);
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

void turn_to_global_axes(const UffGeometry& geometry, Mode& mode) {
  for (auto& [node, motion] : mode.shape) {
    const UffGeometry::Axes axes = geometry.displacement_axes(node);
    const std::array<Complex, 3> local = motion;
    for (std::size_t i = 0; i < 3; ++i)
      motion.at(i) = local[0] * axes[0].at(i) + local[1] * axes[1].at(i) + local[2] * axes[2].at(i);
  }
}

// A solver may write each mode as displacement, and again as velocity or acceleration.
void drop_restatements(std::vector<Mode>& modes) {
  std::map<float, int> chosen;  // The data type at each frequency.
  for (const Mode& mode : modes) {
    int& type = chosen.emplace(static_cast<float>(mode.frequency_hz), mode.data_type).first->second;
    if (mode.data_type == kDisplacementData) type = kDisplacementData;
  }
  std::erase_if(modes, [&chosen](const Mode& mode) {
    return mode.data_type != chosen.at(static_cast<float>(mode.frequency_hz));
  });
}

}  // namespace

TestedModes read_uff_modes(std::vector<UffDataset> datasets, const UffUnits& units,
                           const UffGeometry& geometry, std::vector<std::string>& warnings) {
  std::vector<Mode> all;
  std::map<int, std::size_t> places;
  bool warned = false;
  for (UffDataset& dataset : datasets) {
    const std::string origin = dataset.origin();
    std::optional<Mode> mode = read_mode(dataset);
    if (!mode) continue;
    turn_to_global_axes(geometry, *mode);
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
  drop_restatements(all);
  std::ranges::stable_sort(all, {}, &Mode::frequency_hz);
  TestedModes modes;
  modes.have_masses = !warned;
  for (auto& [node, place] : places) {
    place = modes.nodes.size();
    modes.nodes.push_back(node);
    if (const std::optional<Vec3> at = geometry.position_m(node))
      modes.positions_m.insert(modes.positions_m.end(), at->begin(), at->end());
  }
  if (modes.positions_m.size() != 3 * places.size()) modes.positions_m.clear();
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
