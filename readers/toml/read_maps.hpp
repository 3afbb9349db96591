// Thickness and arching over a plate, written in the model or in a file beside it.
#pragma once

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

ThicknessMap read_thickness(const Entry& entry, const Plate& plate);
Arching read_arching(const Entry& entry, const Plate& plate);

}  // namespace chladni
