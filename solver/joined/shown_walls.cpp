#include "solver/joined/shown_walls.hpp"

namespace chladni {

BoxWalls shown_walls(const RadiatingSurface& box) {
  // The sides are upright, and no arching is as steep as this.
  constexpr double kLeastRiseOfTop = 0.5;
  constexpr int kUnused = -1;
  BoxWalls walls;
  std::vector<int> own_node(box.nodes_m.size(), kUnused);
  std::vector<std::size_t> sources;  // [own triangle]: its number in the box.
  std::vector<double> areas;         // [own triangle]: doubled, and zero on the sides.
  std::vector<double> plan_areas;    // [own node]: the part along z of the areas around it.
  for (std::size_t triangle = 0; triangle < box.triangles.size(); ++triangle) {
    std::array<int, 3> corners = box.triangles[triangle];
    const Vec3& first = box.nodes_m[corners[0]];
    const Vec3 area = cross3(box.nodes_m[corners[1]] - first, box.nodes_m[corners[2]] - first);
    if (area[2] >= kLeastRiseOfTop * norm3(area)) continue;
    const bool is_back = -area[2] > kLeastRiseOfTop * norm3(area);
    for (int& node : corners) {
      if (own_node[node] == kUnused) {
        own_node[node] = static_cast<int>(walls.nodes_m.size());
        walls.nodes_m.push_back(box.nodes_m[node]);
        plan_areas.push_back(0);
      }
      node = own_node[node];
      plan_areas[node] += is_back ? area[2] : 0;
    }
    walls.triangles.push_back(corners);
    sources.push_back(triangle);
    areas.push_back(is_back ? norm3(area) : 0);
  }
  // A node moves along z so that it sweeps the volume that the corners around it do.
  walls.shape.resize(box.frequency_hz.size() * walls.nodes_m.size());
  for (std::size_t mode = 0; mode < box.frequency_hz.size(); ++mode) {
    const std::vector<float> outward = box.normal_shape(mode);
    for (std::size_t corner = 0; corner < 3 * sources.size(); ++corner) {
      const std::size_t triangle = corner / 3;
      if (areas[triangle] == 0) continue;
      const int node = walls.triangles[triangle].at(corner % 3);
      walls.shape[mode * walls.nodes_m.size() + node] += static_cast<float>(
          outward[3 * sources[triangle] + corner % 3] * areas[triangle] / plan_areas[node]);
    }
  }
  return walls;
}

}  // namespace chladni
