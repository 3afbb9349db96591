#include "model/solid_shape.hpp"

#include <numeric>

namespace chladni {

double SolidShape::volume_m3() const { return std::accumulate(volumes_m3.begin(), volumes_m3.end(), 0.0); }

std::vector<std::string> SolidShape::group_names() const {
  std::set<std::string> names;
  for (const auto& [name, volumes] : named_volumes) names.insert(name);
  for (const auto& [name, faces] : named_faces) names.insert(name);
  if (mesh) {
    for (const auto& [name, group] : mesh->groups) names.insert(name);
  }
  return {names.begin(), names.end()};
}

bool SolidShape::is_in_group(const Facet& facet, const std::string& group) const {
  if (named_faces.contains(group)) return named_faces.at(group).contains(facet.face);
  return facet.outside == kNoVolume && named_volumes.contains(group) &&
         named_volumes.at(group).contains(facet.inside);
}

std::vector<Vec3> SolidShape::group_corners_m(const std::string& group) const {
  std::set<int> corners;
  const bool is_of_mesh = mesh && mesh->groups.contains(group);
  if (is_of_mesh) {
    const Tetrahedra::Group& own = mesh->groups.at(group);
    for (const std::array<int, 3>& face : own.faces) corners.insert(face.begin(), face.end());
    for (const std::array<int, 2>& edge : own.edges) corners.insert(edge.begin(), edge.end());
    corners.insert(own.corners.begin(), own.corners.end());
  } else {
    for (const Facet& facet : boundary.surface().facets) {
      if (is_in_group(facet, group)) corners.insert(facet.corners.begin(), facet.corners.end());
    }
  }
  std::vector<Vec3> places;
  places.reserve(corners.size());
  for (const int corner : corners)
    places.push_back((is_of_mesh ? mesh->nodes_m : boundary.surface().vertices)[corner]);
  return places;
}

}  // namespace chladni
