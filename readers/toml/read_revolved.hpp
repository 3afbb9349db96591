#pragma once

#include "model/round_model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// The `[body]`, `[[support]]` and `[[mass]]` tables of a revolved solid.
Revolved read_revolved(const Entry& document);

/// Sets the `material` and `grain` of a body whose profile is known.
void read_wall_material(const Entry& document, const Entry& table, Revolved& body);

/// An `at = [r, z]` that lies in the section or close to it.
Vec2 read_place_on(const Entry& at, const Polyline& section);

}  // namespace chladni
