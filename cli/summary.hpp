#pragma once

#include <optional>
#include <string>

#include "chladni/database.hpp"
#include "exporter/database/read_modes.hpp"

namespace chladni {

/// The size, the mass and the table of modes, for people to read.
void print_summary(const std::string& file, const ModalDatabase& database,
                   const std::optional<SolveRecord>& record);

}  // namespace chladni
