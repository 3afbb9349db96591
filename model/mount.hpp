// The voices and strokes of a struck instrument on a solved body.
#pragma once

#include <string>
#include <vector>

#include "chladni/database.hpp"
#include "model/playing.hpp"

namespace chladni {

/// Throws InputError if a stroke names a drum that is not among these, or if no key plays one of a kit's.
void check_drums(const Playing& playing, const std::vector<std::string>& bodies);

/// The body must suit the kind, and have the point and the drums that are named. Throws InputError.
void mount_percussion(const Playing& playing, ModalDatabase& database);

}  // namespace chladni
