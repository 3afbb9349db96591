// Drawings of a body to scale, as SVG elements.
#pragma once

#include <string>

#include "exporter/database/read_modes.hpp"
#include "model/model.hpp"

namespace chladni {

/// The model as it was read: outline, holes, bars and points, or the sections of its round bodies.
std::string sketch_model(const Model& model);

/// The mesh that a database was solved on; empty if it holds no geometry.
std::string sketch_mesh(const Contents& contents);

}  // namespace chladni
