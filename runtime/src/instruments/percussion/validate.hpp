#pragma once

#include "chladni/database.hpp"

namespace chladni {

/// The part of `validate` that covers the bodies of revolution and the percussion.
void validate_struck(const ModalDatabase& database);

}  // namespace chladni
