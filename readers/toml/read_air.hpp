// The tables [air], [lid] and [floor].
#pragma once

#include <span>
#include <string_view>

#include "model/model.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// `air` holds the defaults.
Air read_air(const Entry& document, Air air);

/// The same for a body that cannot lie in a baffle. `body` names it in messages, as in "a solid".
Air read_free_air(const Entry& document, Air air, std::string_view body);

/// What a lid and a floor need to know of a body.
struct BodyExtent {
  std::vector<Vec3> points_m;  ///< All over its surface.
  Polyline outline{};          ///< From above. If it is empty, the convex hull of the points serves.
};

BodyExtent extent_of_faces(std::span<const std::array<Vec3, 3>> triangles_m);

inline bool has_reflectors(const Entry& document) {
  return document.find("lid") != nullptr || document.find("floor") != nullptr;
}

/// Sets the lid and the floor of `model.air`. The model must have its listeners: those that the document
/// places are checked, and the default pair is moved to where a lid opens.
void read_reflectors(const Entry& document, const BodyExtent& body, Model& model);

}  // namespace chladni
