#pragma once

#include "model/entry.hpp"
#include "model/model.hpp"

namespace chladni {

/// `[body]`, `[[rib]]`, `[[bridge]]` and `[materials]`. The bars are the ribs and then the bridges, as
/// written.
Plate read_plate(const Entry& document);

}  // namespace chladni
