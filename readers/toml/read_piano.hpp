#pragma once

#include <string>
#include <vector>

#include "chladni/database.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// An `[instrument]` table.
Piano read_piano(const Entry& table, std::vector<std::string>& warnings);

}  // namespace chladni
