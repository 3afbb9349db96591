#pragma once

#include <filesystem>

#include "exporter/database/read_modes.hpp"

namespace chladni {

/// Writes the modal database of docs/database.md, whole or not at all.
void write_database(const Solution& solution, const std::filesystem::path& file);
void write_database(const RoundSolution& solution, const std::filesystem::path& file);
/// For what was recorded or measured.
void write_database(const Contents& measured, const std::filesystem::path& file);

}  // namespace chladni
