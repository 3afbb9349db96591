#pragma once

#include <filesystem>
#include <map>

#include "model/measurement.hpp"
#include "readers/uff/uff_records.hpp"

namespace chladni {

/// Whether a file's name ends as a Universal File's does.
bool is_universal_file(const std::filesystem::path& file);

/// The responses (datasets 58 and 58b) and the modes (55) of a Universal File, with its nodes (15, 2411) and
/// its units (164). Throws InputError, which names what is lacking, if it has neither.
Measurement read_uff(const std::filesystem::path& file);
Measurement parse_uff(std::string_view bytes, const std::string& file);

/// "node12" along z or without a direction, and "node12x" or "node12y". Directions count from 1 for x.
std::string node_name(int node, int direction);

/// The size in SI of the file's own units.
struct UffUnits {
  double length_m = 1;
  double force_n = 1;
};

/// Adds a frequency response, a time response or a force. Returns false for any other function.
bool read_uff_function(UffDataset& dataset, const UffUnits& units, Measurement& measurement);

/// Datasets 55 as modes. Those of anything else are left out.
TestedModes read_uff_modes(std::vector<UffDataset> datasets, const UffUnits& units,
                           std::vector<std::string>& warnings);

}  // namespace chladni
