#pragma once

#include <array>
#include <vector>

#include "model/facet_tree.hpp"

namespace chladni {

struct StraightCell {
  std::array<int, 4> corners{};  ///< In the order that gives a positive volume.
  int volume = 0;
};

struct FilledVolumes {
  std::vector<Vec3> vertices;  ///< The surface's, and then those inside.
  std::vector<StraightCell> cells{};
  std::vector<int>
      lost_facets{};  ///< Those that are no face of a cell. The mesh is of no use unless it is empty.
};

/// Delaunay tetrahedra of about a size, between flat facets that must not cross.
FilledVolumes fill_volumes(const FacetTree& boundary, double size_m);

}  // namespace chladni
