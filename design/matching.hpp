// Measured or wanted frequencies, and which mode each of them is.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace chladni {

struct Target {
  std::string origin;       ///< "peaks.csv:3"
  double value = 0;         ///< In Hz, or a ratio.
  std::optional<int> mode;  ///< Counted from 1.
  std::string label;

  [[nodiscard]] bool is_assigned() const { return mode || !label.empty(); }
};

struct Targets {
  std::vector<Target> all;  ///< Ascending.
  bool are_ratios = false;  ///< Whether only their proportions count.
  std::vector<std::string> warnings{};
};

/// Throws InputError.
Targets read_targets(const std::filesystem::path& file);

/// A measured peak that lies further than this from its mode is taken for a stray one.
inline constexpr double kWidestMiss = 0.03;

struct Matching {
  std::vector<std::optional<std::size_t>> modes;  ///< For each target.
  double penalty = 0;  ///< For the targets without a mode, and the modes passed over.
};

/// The cost of missing a measured peak by the logarithm `miss`, where `scale` is a usual miss. It grows so
/// slowly that a wrong peak does not pull the fit.
double peak_cost(double miss, double scale);

/// Targets with a mode or a label take it, or stay without one. The others take the free modes in order: with
/// a `scale`, as measured peaks, among which some may be stray and some modes missing; without, from the
/// lowest on.
Matching match(const Targets& targets, std::span<const double> log_frequencies,
               const std::vector<std::string>& labels, std::optional<double> scale,
               double widest_miss = kWidestMiss);

}  // namespace chladni
