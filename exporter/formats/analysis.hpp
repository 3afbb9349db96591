#pragma once

#include <ostream>

#include "analysis/bodies.hpp"

namespace chladni {

/// What `info` gives of the database, and what else the analysis found.
void write_analysis_json(const ModalDatabase& database, const std::optional<Tone>& tone,
                         const std::vector<PathMatch>& matches, const std::vector<std::string>& warnings,
                         std::ostream& out);

/// A row for each mode, which `fit` and `calibrate` read. With `aligned`, it is padded for people, under
/// comments.
void write_analysis_table(const ModalDatabase& database, const std::optional<Tone>& tone,
                          const std::vector<PathMatch>& matches, bool aligned, std::ostream& out);

}  // namespace chladni
