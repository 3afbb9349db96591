#pragma once

#include <string>

#include "model/playing.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// The `[instrument]` table for a body whose kind is "revolved", "drum" or "kit".
Playing read_playing(const Entry& table, const std::string& body_kind);

/// What such a body plays without that table.
Playing default_playing(const std::string& body_kind, const std::string& origin);

}  // namespace chladni
