#pragma once

#include "chladni/database.hpp"

namespace chladni {

void validate_percussion(const ModalDatabase& database);

}  // namespace chladni
