#include "body/plate/box_walls.hpp"

namespace chladni {

void BoxWalls::transfer(Archive& archive, std::size_t modes) {
  if (!archive.has("/box", !triangles.empty())) return;
  archive.rows("/box/nodes", {kAny, 3}, "m", "x, y and z on the sides and the back", nodes_m);
  archive.rows<int>("/box/triangles", {kAny, 3}, "index", "Anticlockwise from outside", triangles);
  archive.array("/box/shape", {modes, nodes_m.size()}, "kg^-1/2", "[mode, node]: displacement along z",
                &shape);
  for (const std::array<int, 3>& corners : triangles)
    archive.require(std::ranges::min(corners) >= 0 && std::ranges::max(corners) < std::ssize(nodes_m),
                    "the mesh of its box is impossible");
}

SurfaceMesh BoxWalls::joined_to(SurfaceMesh top) const {
  const int first = static_cast<int>(top.points.size());
  std::vector<Vec3> normals(nodes_m.size());
  for (const std::array<int, 3>& corners : triangles) {
    const auto [a, b, c] = corners;
    const Vec3 area = cross3(nodes_m[b] - nodes_m[a], nodes_m[c] - nodes_m[a]);
    for (const int node : corners) normals[node] = normals[node] + area;
    top.quads.push_back({first + a, first + b, first + c, first + c});
  }
  for (std::size_t node = 0; node < nodes_m.size(); ++node) {
    if (norm3(normals[node]) > 0) normals[node] = unit3(normals[node]);
    top.add_point(nodes_m[node], normals[node]);
  }
  top.shape = [this, normals, of_top = top.shape](std::size_t mode) {
    std::vector<float> values = of_top(mode);
    for (std::size_t node = 0; node < nodes_m.size(); ++node)
      values.push_back(static_cast<float>(normals[node][2]) * shape[mode * nodes_m.size() + node]);
    return values;
  };
  if (!top.displacement) return top;
  top.displacement = [this, of_top = top.displacement](std::size_t mode) {
    std::vector<SurfaceMesh::Vector> values = of_top(mode);
    for (std::size_t node = 0; node < nodes_m.size(); ++node)
      values.push_back({0, 0, shape[mode * nodes_m.size() + node]});
    return values;
  };
  return top;
}

}  // namespace chladni
