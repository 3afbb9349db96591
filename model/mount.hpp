// Turns what an [instrument] table asks for into the voices and strokes of a solved body.
#pragma once

#include <string>
#include <vector>

#include "chladni/database.hpp"
#include "model/playing.hpp"

namespace chladni {

/// Throws InputError if the table names a drum or a point that is not among these.
void check_names(const Playing& playing, const std::vector<std::string>& bodies,
                 const std::vector<std::string>& points);

/// For a database of bodies of revolution.
Percussion mount(const Playing& playing, const ModalDatabase& database);

}  // namespace chladni
