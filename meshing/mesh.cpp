#include "meshing/mesh.hpp"

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

namespace chladni {

std::vector<BoundarySide> boundary_sides(const Mesh& mesh) {
  std::set<std::pair<int, int>> unpaired;
  for (const Quad& cell : mesh.cells) {
    for (std::size_t i = 0; i < 4; ++i) {
      const int from = cell.vertices[i];
      const int to = cell.vertices[(i + 1) % 4];
      if (unpaired.erase({to, from}) == 0) unpaired.insert({from, to});
    }
  }
  std::vector<BoundarySide> sides;
  for (const auto& [from, to] : unpaired) {
    BoundarySide side{from, to};
    const Vec2 middle = mix(mesh.vertices[from], mesh.vertices[to], 0.5);
    double nearest = std::numeric_limits<double>::infinity();
    for (std::size_t loop = 0; loop < mesh.loops.size(); ++loop) {
      const Polyline& points = mesh.loops[loop].points;
      for (std::size_t segment = 0; segment < points.size(); ++segment) {
        const double distance =
            distance_to_segment(points[segment], points[(segment + 1) % points.size()], middle);
        if (distance < nearest) {
          nearest = distance;
          side.loop = loop;
          side.segment = segment;
        }
      }
    }
    sides.push_back(side);
  }
  return sides;
}

bool is_convex(const std::array<Vec2, 4>& corners, double least_sine) {
  for (std::size_t i = 0; i < 4; ++i) {
    const Vec2 in = corners[(i + 1) % 4] - corners[i];
    const Vec2 out = corners[(i + 2) % 4] - corners[(i + 1) % 4];
    if (!(cross(in, out) > least_sine * norm(in) * norm(out))) return false;
  }
  return true;
}

bool fills_outline(const Mesh& mesh, double snap_m) {
  double area = 0;
  double length = 0;
  double wanted_length = 0;
  for (const Quad& cell : mesh.cells) {
    const std::array<Vec2, 4> corners{mesh.vertices[cell.vertices[0]], mesh.vertices[cell.vertices[1]],
                                      mesh.vertices[cell.vertices[2]], mesh.vertices[cell.vertices[3]]};
    if (!is_convex(corners, 1e-7)) return false;
    area += signed_area({corners.begin(), corners.end()});
  }
  for (const Loop& loop : mesh.loops) {
    area -= signed_area(loop.points);
    wanted_length += perimeter(loop.points);
  }
  for (const BoundarySide& side : boundary_sides(mesh))
    length += norm(mesh.vertices[side.to] - mesh.vertices[side.from]);
  const double slack = std::max(snap_m, 1e-9 * wanted_length);
  return std::abs(area) <= slack * wanted_length && std::abs(length - wanted_length) <= 20 * slack;
}

}  // namespace chladni
