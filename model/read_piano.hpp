#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "chladni/piano.hpp"
#include "model/entry.hpp"

namespace chladni {

/// An `[instrument]` table.
Piano read_piano(const Entry& table, std::vector<std::string>& warnings);

/// The `[instrument]` table of a document, or the document itself if it holds only that table's keys.
const Entry& instrument_table(const Entry& document);

/// The `[instrument]` table of a model file, or a file that holds only that table's keys.
Piano read_instrument_file(const std::filesystem::path& file, std::vector<std::string>& warnings);

}  // namespace chladni
