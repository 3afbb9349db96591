#pragma once

#include <vector>

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// Where each key's strings meet the body: along the bridges by their `keys`.
/// If no bridge lists keys, the 88 of a piano are shared out over the bridges by length, in order.
std::vector<SurfacePoint> place_keys(const Entry& document, const Plate& plate);

}  // namespace chladni
