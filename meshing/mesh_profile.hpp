#pragma once

#include <vector>

#include "meshing/mesh.hpp"

namespace chladni {

/// Meshes the section of a body of revolution. `plies` share out its range of radii; where there are several,
/// each region's one cover names its ply. Throws std::runtime_error if no valid mesh is found.
Mesh mesh_profile(const Loop& profile, const std::vector<Ply>& plies, double cell_m);

}  // namespace chladni
