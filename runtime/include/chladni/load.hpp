#pragma once

#include <filesystem>

#include "chladni/database.hpp"

namespace chladni {

/// Reads the playback group of a modal database. Safe to call from several threads, but not from an audio
/// thread. Throws InputError for a file that is missing, damaged, foreign or of a newer format.
ModalDatabase load_database(const std::filesystem::path& file);

}  // namespace chladni
