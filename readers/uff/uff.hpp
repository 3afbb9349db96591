#pragma once

#include <filesystem>
#include <map>

#include "model/measurement.hpp"
#include "readers/uff/uff_geometry.hpp"
#include "readers/uff/uff_records.hpp"

namespace chladni {

/// Whether a file's name ends as a Universal File's does.
bool is_universal_file(const std::filesystem::path& file);

/// The responses (datasets 58 and 58b) and the modes (55, 2414) of a Universal File, with its nodes (15,
/// 2411), their coordinate systems (18, 2420) and its units (164). Throws InputError, which names what is
/// lacking, if it has neither. A function at node 0 takes its entity's name, unless `numbers_node_zero`.
Measurement read_uff(const std::filesystem::path& file, bool numbers_node_zero = false);

/// "node12" along z or without a direction, and "node12x" or "node12y". Directions count from 1 for x.
std::string node_name(int node, int direction);

/// The same for a node of a named entity: "top-node12", or "top" alone at node 0.
std::string node_name(const std::string& entity, int node, int direction);

/// The size in SI of the file's own units.
struct UffUnits {
  double length_m = 1;
  double force_n = 1;
};

/// Adds the frequency responses, time responses and forces among datasets 58 or, if there are none, the
/// spectra of signals. Points are placed at their nodes.
void read_uff_functions(std::vector<UffDataset> datasets, const UffUnits& units, const UffGeometry& geometry,
                        bool numbers_node_zero, Measurement& measurement);

/// Datasets 55 and 2414 as modes, in the global axes. Those of anything but a mode's motion are left out.
TestedModes read_uff_modes(std::vector<UffDataset> datasets, const UffUnits& units,
                           const UffGeometry& geometry, std::vector<std::string>& warnings);

}  // namespace chladni
