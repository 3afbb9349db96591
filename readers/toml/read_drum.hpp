#pragma once

#include "model/round_model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// The `[body]`, `[[head]]`, `[shell]` and `[snares]` tables of a drum.
Drum read_drum(const Entry& document);

}  // namespace chladni
