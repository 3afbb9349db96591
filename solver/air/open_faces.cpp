#include "solver/air/open_faces.hpp"

#include "solver/boundary/triangle_mesh.hpp"

namespace chladni {

RadiatingSurface open_faces(const RadiatingSurface& surface) {
  if (surface.is_thin) return surface;
  const EditableMesh mesh({surface.nodes_m, surface.triangles});
  std::vector<bool> is_reached(surface.triangles.size());
  std::vector<int> kept;
  for (int first = 0; first < std::ssize(is_reached); ++first) {
    if (is_reached[first]) continue;
    is_reached[first] = true;
    // A connected shell whose normals point inwards has a negative volume.
    std::vector<int> shell{first};
    double volume_m3 = 0;
    for (std::size_t i = 0; i < shell.size(); ++i) {
      volume_m3 += dot(vector_area(mesh.facet(shell[i])), mesh.facet(shell[i])[0] - mesh.facet(first)[0]) / 3;
      for (const int node : mesh.triangles[shell[i]]) {
        for (const int triangle : mesh.fan(node)) {
          if (!is_reached[triangle]) shell.push_back(triangle);
          is_reached[triangle] = true;
        }
      }
    }
    if (volume_m3 >= 0) kept.insert(kept.end(), shell.begin(), shell.end());
  }
  if (kept.size() == surface.triangles.size() || kept.empty()) return surface;
  RadiatingSurface open = surface;
  open.triangles.clear();
  for (const int triangle : kept) open.triangles.push_back(surface.triangles[triangle]);
  open.normal_shape = [kept, whole = surface.normal_shape](std::size_t mode) {
    const std::vector<float> all = whole(mode);
    std::vector<float> shape;
    for (const long triangle : kept)
      shape.insert(shape.end(), all.begin() + 3 * triangle, all.begin() + 3 * triangle + 3);
    return shape;
  };
  return open;
}

}  // namespace chladni
