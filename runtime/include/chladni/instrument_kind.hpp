#pragma once

#include <string>

#include "chladni/database.hpp"

namespace chladni {

/// The name of the instrument that a database plays, such as "guitar" or "piano"; empty if there is none.
std::string instrument_kind(const ModalDatabase& database);

}  // namespace chladni
