// Supports and masses that are placed by position, made into groups of a mesh.
#pragma once

#include "model/solid_model.hpp"
#include "model/tetrahedra.hpp"

namespace chladni {

/// Cuts the mesh along the border of each support that is placed by position, and of each mass in a box, and
/// gives each a group. Throws InputError for one that has none of the surface.
Tetrahedra imprint_regions(Tetrahedra mesh, const SolidModel& solid);

/// What a support holds of an imprinted mesh.
const Tetrahedra::Group& held_group(const Tetrahedra& mesh, const SolidModel& solid, std::size_t support);

/// A solid would sink onto a true point without resistance, so a support without a radius is given this one.
double point_support_radius_m(const SolidModel& solid);

/// Where a mass rests on an imprinted mesh. Without a radius, it takes that of a steel ball. Throws
/// InputError for one on a line.
SolidRegion footing(const Tetrahedra& mesh, const SolidModel& solid, std::size_t mass);

}  // namespace chladni
