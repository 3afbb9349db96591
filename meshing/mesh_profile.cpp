#include "meshing/mesh.hpp"

#include <algorithm>
#include <stdexcept>

#include "meshing/outline.hpp"
#include "meshing/steps.hpp"

namespace chladni {
namespace {

// Without the points that lie within 0.8% of the wall's thickness, and 0.02% of the size, of a straight line.
Loop simplify_profile(const Loop& profile) {
  const Box box = bounding_box(profile.points);
  for (const double share : {1.0, 0.1}) {
    const double tolerance = share * std::min(4e-3 * breadth(profile.points), 2e-4 * box.diagonal());
    Loop simple = simplify_loop(profile, tolerance);
    for (Vec2& point : simple.points) {
      if (box.low.x == 0 && point.x < tolerance) point.x = 0;
    }
    const bool sound = simple.points.size() >= 3 && !find_self_crossing(simple.points, tolerance / 10);
    if (sound && bounding_box(simple.points).low.x >= 0) return simple;
  }
  return profile;
}

std::vector<Footprint> ply_bands(const Box& box, const std::vector<Ply>& plies) {
  std::vector<Footprint> bands;
  const double margin = box.diagonal() / 10;
  double share = 0;
  for (std::size_t ply = 0; ply < plies.size() && plies.size() > 1; ++ply) {
    const double inner = ply == 0 ? box.low.x - margin : std::lerp(box.low.x, box.high.x, share);
    share += plies[ply].share;
    const double outer =
        ply + 1 == plies.size() ? box.high.x + margin : std::lerp(box.low.x, box.high.x, share);
    const double low = box.low.y - margin;
    const double high = box.high.y + margin;
    bands.push_back({{{inner, low}, {outer, low}, {outer, high}, {inner, high}}, {ply, 0}});
  }
  return bands;
}

}  // namespace

Mesh mesh_profile(const Loop& profile, const std::vector<Ply>& plies, double cell_m) {
  const std::vector<Loop> loops{simplify_profile(profile)};
  const Box box = bounding_box(loops.front().points);
  for (const double share : {1.0, 0.87, 0.61}) {
    Mesh mesh = quadrangulate(triangulate(loops, ply_bands(box, plies), 2 * share * cell_m, 0));
    mesh.loops = loops;
    for (Vec2& vertex : mesh.vertices) {
      if (vertex.x < 1e-9 * box.diagonal()) vertex.x = 0;
    }
    if (fills_outline(mesh, 0)) return mesh;
  }
  throw std::runtime_error(
      "meshing failed: look for parts of the profile that almost touch, and move them apart");
}

}  // namespace chladni
