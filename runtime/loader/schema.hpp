#pragma once

#include "archive.hpp"
#include "chladni/database.hpp"

namespace chladni {

inline constexpr const char* kFormatName = "chladni modal database";

/// The group /playback, and the root's attributes but for the format and its version.
void transfer_playback(Archive& archive, ModalDatabase& database);

}  // namespace chladni
