#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "model/facet_tree.hpp"
#include "model/tetrahedra.hpp"

namespace chladni {

/// The geometry in a solid's file, in metres: volumes that are closed, glued into one piece, and nowhere
/// cross.
struct SolidShape {
  using Names = std::map<std::string, std::set<int>>;

  FacetTree boundary;
  /// Whether its facets lie on the smooth faces of a CAD model, and are not all that is known of them.
  bool has_true_faces = false;
  std::vector<double> volumes_m3{};
  double area_m2 = 0;  ///< Of the outer surface.
  Names named_volumes{};
  Names named_faces{};  ///< By `Facet::face`. A volume mesh has edges and corners in its groups too.
  /// The cells of a volume mesh, with volumes for parts.
  std::optional<Tetrahedra> mesh{};

  [[nodiscard]] double volume_m3() const;
  /// The names that stand for some of the surface, a volume's included.
  [[nodiscard]] std::vector<std::string> group_names() const;
  /// Whether a group holds a facet, unless that group is a volume mesh's own.
  [[nodiscard]] bool is_in_group(const Facet& facet, const std::string& group) const;
  /// The corners of all that is in a group.
  [[nodiscard]] std::vector<Vec3> group_corners_m(const std::string& group) const;
};

}  // namespace chladni
