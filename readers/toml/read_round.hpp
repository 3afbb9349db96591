#pragma once

#include <string>

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// Fills in a model whose body is of kind "revolved", "drum" or "kit".
void read_round_model(const Entry& document, const std::string& kind, Model& model);

}  // namespace chladni
