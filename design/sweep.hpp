// Solving a model for many values of its keys. The folder is the sweep's whole state: a case is done if its
// database holds its model, and is taken by whoever holds its lock. So any number of processes can share a
// sweep, and one that is started again goes on where it stopped.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace chladni {

/// One `--vary KEY=LIST`.
struct Variation {
  std::string key;
  std::vector<std::string> values;  ///< As typed.
};

/// LIST is values and ranges FROM:TO:STEP, between commas. Throws InputError.
Variation parse_variation(const std::string& argument);

/// A typed value as TOML: numbers, truth values, lists and tables as they are, and all else as text.
std::string toml_value(const std::string& typed);

/// Every combination of the values, with the last variation changing fastest. Throws InputError for too many.
std::vector<std::vector<std::string>> combinations(const std::vector<Variation>& variations);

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

/// A case's files, without their endings. Cases count from 0.
std::filesystem::path case_stem(const std::filesystem::path& folder, std::size_t index);

/// The results with each mode followed by its shape along the first variation, so that it keeps its place in
/// the list where it crosses another. From the case on where it finds no partner, its frequency is NaN.
std::vector<CaseResult> track_modes(const std::vector<Variation>& variations, std::vector<CaseResult> results,
                                    const std::filesystem::path& folder);

std::string sweep_table(const std::vector<Variation>& variations, const std::vector<CaseResult>& results);
/// The lowest modes against the first variation, as an SVG file.
std::string sweep_plot(const std::vector<Variation>& variations, const std::vector<CaseResult>& results);

}  // namespace chladni
