// The checks of a solid's geometry. Those that require something throw SolidFault.
#pragma once

#include "readers/solids/solid_file.hpp"

namespace chladni {

/// Throws a fault whose complaint has the first of the marks in place of its "{}".
[[noreturn]] void fail_at(const Facets& surface, std::vector<Vec3> marks, std::string_view complaint);

/// The boundary of each volume must be closed.
void require_closed(const Facets& surface);

void require_no_crossing(const FacetTree& tree);
/// The same for the faces of a CAD model.
void require_no_crossing_faces(const Facets& surface);

/// Each volume must have a size.
void require_volume(const Facets& surface);

/// For each outer facet, another that its centre lies on and that faces it, or -1.
std::vector<int> facing_facets(const FacetTree& tree);

/// Adds a remark if outer facets lie on each other.
void note_slits(SolidFile& solid);

/// Shared facets must join all the volumes.
void require_one_piece(const Facets& surface);

}  // namespace chladni
