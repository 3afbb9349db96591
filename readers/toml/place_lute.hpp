#pragma once

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// Reads a lute into a model that has its plate and points, and finds where the strings end.
void place_lute(const Entry& table, Model& model);

/// Refuses `points` or `across` that name none of these.
void require_points(const Entry& table, const std::vector<std::string>& names);

}  // namespace chladni
