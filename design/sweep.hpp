// Solving a model for many values of its keys. The folder is the sweep's whole state: a case is done if its
// database holds its model, and is taken by whoever holds its lock. So any number of processes can share a
// sweep, and one that is started again goes on where it stopped.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "design/sweep_cases.hpp"

namespace chladni {

struct CaseResult {
  std::vector<std::string> values;
  std::string failure;  ///< Empty if it was solved.
  double mass_kg = 0;
  std::vector<double> frequency_hz;
};

/// Does the cases that no one else is doing, waits for the others, and returns them all.
std::vector<CaseResult> run_sweep(const std::filesystem::path& model,
                                  const std::vector<Variation>& variations,
                                  const std::filesystem::path& folder, int threads,
                                  const std::function<void(const std::string&)>& tell);

std::string sweep_table(const std::vector<Variation>& variations, const std::vector<CaseResult>& results);
/// The lowest modes against the first variation, as an SVG file.
std::string sweep_plot(const std::vector<Variation>& variations, const std::vector<CaseResult>& results);

}  // namespace chladni
