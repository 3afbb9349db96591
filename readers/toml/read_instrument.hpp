#pragma once

#include <filesystem>

#include "model/mounting.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// An `[instrument]` table of any kind, for a body that offers this site. Throws InputError.
Mounting read_instrument(const Entry& table, const MountingSite& site, std::vector<std::string>& warnings);

/// The same from a file, which holds that table or only its keys.
Mounting read_instrument_file(const std::filesystem::path& file, const MountingSite& site,
                              std::vector<std::string>& warnings);

/// What plays a body whose model has no such table: a clapper for a solid, a stick for a drum, or nothing.
Mounting default_instrument(const MountingSite& site, const std::string& origin);

/// Whether a body with this table, or with none, keeps the places of a piano's keys that its model gives it.
bool leaves_the_bridge(const Entry* table);

}  // namespace chladni
