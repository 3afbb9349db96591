#pragma once

#include "chladni/database.hpp"
#include "hdf5_reader.hpp"

namespace chladni {

/// Adds the bodies of revolution and the percussion, if the file has them.
void load_struck(const Hdf5Reader& reader, ModalDatabase& database);

}  // namespace chladni
