#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "chladni/database.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// An `[instrument]` table.
Piano read_piano(const Entry& table, std::vector<std::string>& warnings);

/// The `[instrument]` table of a document, or the document itself if it holds only that table's keys.
const Entry& instrument_table(const Entry& document);

/// Strings a body with the piano or the lute of such a file.
void mount_instrument_file(const std::filesystem::path& file, ModalDatabase& database,
                           std::vector<std::string>& warnings);

}  // namespace chladni
