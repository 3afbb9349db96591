#pragma once

#include <filesystem>

#include "solver/round_solution.hpp"
#include "solver/solution.hpp"

namespace chladni {

/// Writes the modal database of docs/database.md, whole or not at all.
void write_database(const Solution& solution, const std::filesystem::path& file);
void write_database(const RoundSolution& solution, const std::filesystem::path& file);

}  // namespace chladni
