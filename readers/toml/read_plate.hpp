#pragma once

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// `[body]`, `[[rib]]`, `[[bridge]]` and `[materials]`. The bars are the ribs and then the bridges, as
/// written.
Plate read_plate(const Entry& document);

/// `[back]`, which has the top's outline and by default its grain and edge.
Plate read_back(const Entry& document, const Plate& top);

Vec2 read_point_on(const Entry& entry, const Plate& plate);

}  // namespace chladni
