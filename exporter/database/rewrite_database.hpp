#pragma once

#include <filesystem>

#include "chladni/database.hpp"

namespace chladni {

/// Copies a database with another playback, whole or not at all. The elastic modes may have left their order:
/// they are sorted again, here and in every group that lists them.
void rewrite_database(const std::filesystem::path& source, ModalDatabase playback,
                      const std::filesystem::path& file);

}  // namespace chladni
