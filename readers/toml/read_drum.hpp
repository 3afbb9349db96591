#pragma once

#include "readers/toml/entry.hpp"
#include "model/round_model.hpp"

namespace chladni {

/// The `[body]`, `[[head]]`, `[shell]` and `[snares]` tables of a drum.
Drum read_drum(const Entry& document);

}  // namespace chladni
