#pragma once

#include <string>

#include "readers/toml/entry.hpp"
#include "model/model.hpp"

namespace chladni {

/// Fills in a model whose body is of kind "revolved", "drum" or "kit".
void read_round_model(const Entry& document, const std::string& kind, Model& model);

}  // namespace chladni
