// The formats that list triangles, and what makes volumes of those.
#pragma once

#include "readers/solids/solid_file.hpp"

namespace chladni {

/// Triangles that need not share corners or face the same way.
struct LooseFacets {
  /// What `Facet::face` counts.
  struct Label {
    int object = 0;  ///< Tells apart the facets of bodies that touch.
    std::vector<std::string> names{};
  };

  Facets surface;
  std::vector<Label> labels;
};

/// ASCII or binary.
LooseFacets read_stl(const std::filesystem::path& file);
LooseFacets read_obj(const std::filesystem::path& file);

/// Each closed surface bounds a volume, or a cavity if it lies in one. Throws SolidFault.
SolidFile enclose_volumes(LooseFacets loose);

}  // namespace chladni
