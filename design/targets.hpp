#pragma once

#include <filesystem>
#include <optional>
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
};

/// Throws InputError.
Targets read_targets(const std::filesystem::path& file);

}  // namespace chladni
