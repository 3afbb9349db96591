#pragma once

#include <string>

#include "model/playing.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// The `[instrument]` table of a struck instrument of this kind.
Playing read_playing(const Entry& table, const std::string& kind);

/// The same without any keys.
Playing default_playing(const std::string& kind, const std::string& origin);

}  // namespace chladni
