// The checks of a solid's geometry. Each throws SolidFault.
#pragma once

#include "readers/solids/solid_file.hpp"

namespace chladni {

/// Throws a fault whose complaint has the first of the marks in place of its "{}".
[[noreturn]] void fail_at(const Facets& surface, std::vector<Vec3> marks, std::string_view complaint);

/// The boundary of each volume must be closed.
void require_closed(const Facets& surface);

void require_no_crossing(const FacetTree& tree);

/// Shared facets must join all the volumes.
void require_one_piece(const Facets& surface);

}  // namespace chladni
