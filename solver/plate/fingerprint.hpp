#pragma once

#include <string>

#include "model/model.hpp"

namespace chladni {

/// A digest of all that the modes in vacuum depend on, the solver's own sources included. Losses are not part
/// of it.
std::string fingerprint(const Plate& plate, const ModeRequest& request);

}  // namespace chladni
