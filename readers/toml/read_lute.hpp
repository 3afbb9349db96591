#pragma once

#include "chladni/lute.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// Whether an `[instrument]` table is of a guitar, a bass or a violin.
bool is_lute(const Entry& table);

/// Unless the table names points, the strings end on the ports `string1`, `string1-across` and so on.
Lute read_lute(const Entry& table);

}  // namespace chladni
