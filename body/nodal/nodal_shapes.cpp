#include "body/nodal/nodal_shapes.hpp"

#include <map>

#include "model/three_views.hpp"

namespace chladni {

float NodalShapes::along(const Vec3& direction, std::size_t mode, std::size_t node) const {
  const float* moved = &displacement[3 * (mode * numbers.size() + node)];
  return static_cast<float>(dot(direction, {moved[0], moved[1], moved[2]}));
}

void NodalShapes::transfer(Archive& archive, const ModalDatabase& playback) {
  const bool faced = archive.has("/surface", has_surface());
  const std::string group = faced ? "/surface" : "/tested";
  archive.array(group + "/node", {kAny}, "1", "The numbers of the nodes", &numbers);
  const std::size_t nodes = numbers.size();
  archive.array(group + "/displacement", {playback.elastic.size(), nodes, 3}, "kg^-1/2",
                "[mode, node]: x, y and z", &displacement);
  if (faced || archive.has(group + "/position", !positions_m.empty()))
    archive.rows(group + "/position", {nodes, 3}, "m", "x, y, z", positions_m);
  if (!faced) return;
  archive.rows(group + "/normal", {nodes, 3}, "1", "The outward unit normal", normals);
  archive.rows<int>(group + "/quads", {kAny, 4}, "index", "The corners of each face", quads);
  for (const std::array<int, 4>& quad : quads)
    archive.require(std::ranges::min(quad) >= 0 && std::ranges::max(quad) < std::ssize(numbers),
                    "its mesh is impossible");
  if (archive.has("/radiation/directivity", !directivity.values.empty()))
    directivity.transfer(archive, playback.elastic.size());
}

SurfaceMesh NodalShapes::mesh(const ModalDatabase& /*playback*/) const {
  SurfaceMesh faces;
  for (std::size_t node = 0; node < positions_m.size(); ++node)
    faces.add_point(positions_m[node], has_surface() ? normals[node] : Vec3{0, 0, 1});
  faces.quads = quads;
  faces.shape = [this](std::size_t mode) {
    std::vector<float> values;
    for (std::size_t node = 0; node < positions_m.size(); ++node)
      values.push_back(along(has_surface() ? normals[node] : Vec3{0, 0, 1}, mode, node));
    return values;
  };
  faces.displacement = [this](std::size_t mode) {
    std::vector<SurfaceMesh::Vector> values;
    for (std::size_t i = 3 * mode * numbers.size(); values.size() < numbers.size(); i += 3)
      values.push_back({displacement[i], displacement[i + 1], displacement[i + 2]});
    return values;
  };
  return faces;
}

Bounds NodalShapes::bounds(const ModalDatabase& /*playback*/) const {
  Bounds box;
  for (const Vec3& at : positions_m) box.add(at);
  return box;
}

Vec3 NodalShapes::displacement_at(const FacePlace& place, std::size_t mode) const {
  Vec3 sum{};
  for (std::size_t corner = 0; corner < 3; ++corner) {
    const float* moved = &displacement[3 * (mode * numbers.size() + place.nodes.at(corner))];
    sum = sum + place.weights.at(corner) * Vec3{moved[0], moved[1], moved[2]};
  }
  return sum;
}

SurfaceMotion NodalShapes::motion_near(const Vec3& point_m, const ModalDatabase& playback) const {
  const FacePlace place = nearest_place(positions_m, quads, point_m);
  const Vec3 mean_normal = place.interpolate(normals);
  const Vec3 normal = norm3(mean_normal) > 0 ? unit3(mean_normal) : normals[place.nodes[0]];
  SurfaceMotion motion{{"", place.interpolate(positions_m), kNoKey, normal}, {}};
  for (std::size_t mode = 0; mode < playback.elastic.size(); ++mode)
    motion.shape.push_back(static_cast<float>(dot(normal, displacement_at(place, mode))));
  return motion;
}

// Where the lowest mode moves most.
Vec3 NodalShapes::telling_point(const ModalDatabase& playback) const {
  const std::vector<float> lowest = mesh(playback).shape(0);
  return positions_m.at(std::ranges::max_element(lowest, {}, [](float value) { return std::abs(value); }) -
                        lowest.begin());
}

Sketch NodalShapes::sketch(const ModalDatabase& playback) const {
  // The nodes on either side of a crease become one, or every edge of it would be drawn twice.
  Facets surface;
  std::map<Vec3, int> vertices;
  const auto vertex = [&](int node) {
    const auto [known, is_new] = vertices.try_emplace(positions_m[node], std::ssize(surface.vertices));
    if (is_new) surface.vertices.push_back(positions_m[node]);
    return known->second;
  };
  for (const auto& [a, b, c, d] : quads) {
    surface.facets.push_back({{vertex(a), vertex(b), vertex(c)}});
    if (d != c) surface.facets.push_back({{vertex(a), vertex(c), vertex(d)}});
  }
  ThreeViews views(FacetTree(std::move(surface)), bounds(playback));
  for (const Port& port : playback.ports) views.mark(port.position_m, port.key == kNoKey ? port.name : "");
  return views.sketch;
}

}  // namespace chladni
