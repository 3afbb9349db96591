#include "solver/joined/box_faces.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

#include "model/plate_model.hpp"

namespace chladni {
namespace {

using NodeRing = std::vector<int>;

Polyline ring_places(const NodeRing& ring, const std::vector<Vec2>& nodes) {
  Polyline places;
  for (const int node : ring) places.push_back(nodes[node]);
  return places;
}

// Each with the triangles on its left, so the outline is anticlockwise. It comes first.
std::vector<NodeRing> boundary_rings(const PlanTriangles& plan) {
  std::set<std::pair<int, int>> sides;
  for (const NodeTriple& triangle : plan.triangles()) {
    for (std::size_t i = 0; i < 3; ++i) {
      if (sides.erase({triangle.at((i + 1) % 3), triangle.at(i)}) == 0)
        sides.emplace(triangle.at(i), triangle.at((i + 1) % 3));
    }
  }
  std::map<int, int> next(sides.begin(), sides.end());
  std::vector<NodeRing> rings;
  while (!next.empty()) {
    NodeRing& ring = rings.emplace_back();
    for (int node = next.begin()->first; next.contains(node); node = next.extract(node).mapped())
      ring.push_back(node);
    if (signed_area(ring_places(ring, plan.nodes())) > 0) std::swap(ring, rings.front());
  }
  return rings;
}

bool is_ear(const NodeTriple& ear, const NodeRing& ring, const std::vector<Vec2>& nodes) {
  const Vec2 a = nodes[ear[0]];
  const Vec2 b = nodes[ear[1]];
  const Vec2 c = nodes[ear[2]];
  const double slack = 1e-7 * dot(c - a, c - a);
  return cross(b - a, c - b) > slack && std::ranges::none_of(ring, [&](int node) {
           const Vec2 at = nodes[node];
           return std::ranges::count(ear, node) == 0 && cross(b - a, at - a) > -slack &&
                  cross(c - b, at - b) > -slack && cross(a - c, at - c) > -slack;
         });
}

// Fills an anticlockwise ring by cutting off ears, the narrowest first.
std::vector<NodeTriple> fill_ring(NodeRing ring, const std::vector<Vec2>& nodes) {
  std::vector<NodeTriple> triangles;
  while (ring.size() > 2) {
    NodeTriple best{};
    double narrowest_m = HUGE_VAL;
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const NodeTriple ear{ring[i], ring[(i + 1) % ring.size()], ring[(i + 2) % ring.size()]};
      const double width_m = norm(nodes[ear[2]] - nodes[ear[0]]);
      if (width_m < narrowest_m && is_ear(ear, ring, nodes))
        std::tie(best, narrowest_m) = std::pair(ear, width_m);
    }
    if (narrowest_m == HUGE_VAL) throw std::runtime_error("a sound hole could not be filled with triangles");
    triangles.push_back(best);
    std::erase(ring, best[1]);
  }
  return triangles;
}

// Halves every side that is longer than `size_m`, so neighbours keep their nodes in common.
void halve_long_sides(double size_m, std::vector<NodeTriple>& triangles, std::vector<Vec2>& nodes) {
  std::map<std::pair<int, int>, int> middles;
  for (std::size_t i = 0; i < triangles.size();) {
    NodeTriple corners = triangles[i];
    const auto side_m = [&](std::size_t from) {
      return norm(nodes[corners.at(from)] - nodes[corners.at((from + 1) % 3)]);
    };
    while (side_m(0) < std::max(side_m(1), side_m(2))) corners = {corners[1], corners[2], corners[0]};
    if (side_m(0) <= size_m) {
      ++i;
      continue;
    }
    const auto [middle, is_new] =
        middles.try_emplace(std::minmax(corners[0], corners[1]), static_cast<int>(nodes.size()));
    if (is_new) nodes.push_back(mix(nodes[corners[0]], nodes[corners[1]], 0.5));
    triangles[i] = {corners[0], middle->second, corners[2]};
    triangles.push_back({middle->second, corners[1], corners[2]});
  }
}

// A plate's plan with its holes filled.
struct FilledPlan {
  std::vector<Vec2> nodes;
  std::vector<NodeTriple> triangles;
  NodeRing outline;
  double size_m = 0;                    // The longest side on the boundary, or more.
  std::vector<std::size_t> hole_of;     // For each triangle after the plate's own.
  std::vector<double> hole_areas_m2{};  // In the order of the plate's loops.

  FilledPlan(const PlanTriangles& plan, const std::vector<Loop>& loops)
      : nodes(plan.nodes()), triangles(plan.triangles()), hole_areas_m2(loops.size() - 1) {
    const std::vector<NodeRing> rings = boundary_rings(plan);
    outline = rings.front();
    size_m = bounding_box(nodes).diagonal() / 40;
    for (const NodeRing& ring : rings) {
      for (std::size_t i = 0; i < ring.size(); ++i)
        size_m = std::max(size_m, norm(nodes[ring[i]] - nodes[ring[(i + 1) % ring.size()]]));
    }
    for (std::size_t i = 1; i < rings.size(); ++i) {
      const auto away_m = [&](const Loop& loop) {
        return distance_to_boundary(loop.points, nodes[rings[i][0]]);
      };
      const std::size_t hole =
          std::ranges::min_element(loops.begin() + 1, loops.end(), {}, away_m) - loops.begin() - 1;
      std::vector<NodeTriple> piston = fill_ring({rings[i].rbegin(), rings[i].rend()}, nodes);
      halve_long_sides(size_m, piston, nodes);
      triangles.insert(triangles.end(), piston.begin(), piston.end());
      hole_of.insert(hole_of.end(), piston.size(), hole);
      hole_areas_m2.at(hole) -= signed_area(ring_places(rings[i], nodes));
    }
  }
};

// Joins two rings that run anticlockwise along the same outline, of which `upper` lies above.
void join_rings(const NodeRing& upper, NodeRing lower, RadiatingSurface& box) {
  const auto place = [&box](int node) { return Vec2{box.nodes_m[node][0], box.nodes_m[node][1]}; };
  const auto apart_m = [&](int first, int second) { return norm(place(first) - place(second)); };
  std::rotate(lower.begin(),
              std::ranges::min_element(lower, {}, [&](int node) { return apart_m(node, upper[0]); }),
              lower.end());
  // [node]: the share of the way around, and 1 for the first again.
  const auto shares = [&](const NodeRing& ring) {
    std::vector<double> along{0};
    for (std::size_t i = 0; i < ring.size(); ++i)
      along.push_back(along.back() + apart_m(ring[i], ring[(i + 1) % ring.size()]));
    for (double& share : along) share /= along.back();
    return along;
  };
  const std::vector<double> above = shares(upper);
  const std::vector<double> below = shares(lower);
  for (std::size_t i = 0, j = 0; i < upper.size() || j < lower.size();) {
    const int a = upper[i % upper.size()];
    const int b = lower[j % lower.size()];
    const bool moves_above =
        j == lower.size() || (i < upper.size() && above[i] + above[i + 1] < below[j] + below[j + 1]);
    box.triangles.push_back({a, b, moves_above ? upper[++i % upper.size()] : lower[++j % lower.size()]});
  }
}

void add_sides(const FilledPlan& top, const NodeRing& back_outline, const Assembly& assembly,
               RadiatingSurface& box) {
  const int rows = 2 + static_cast<int>(assembly.cavity->depth_m / top.size_m);
  NodeRing upper = top.outline;
  for (int row = 1; row < rows; ++row) {
    NodeRing lower;
    for (const int node : top.outline) {
      const auto [x, y, z] = box.nodes_m[node];
      lower.push_back(static_cast<int>(box.nodes_m.size()));
      box.nodes_m.push_back({x, y, std::lerp(z, back_z_m(assembly, {x, y}), 1.0 * row / rows)});
    }
    join_rings(upper, lower, box);
    upper = lower;
  }
  join_rings(upper, back_outline, box);
}

}  // namespace

RadiatingSurface box_surface(const Plate& top_plate, const Assembly& assembly, const Surface& top_plan,
                             const Surface& back_plan, std::function<BoxMotion(std::size_t mode)> motion) {
  const PlanTriangles top_faces(top_plan);
  const PlanTriangles back_faces(assembly.back ? back_plan : top_plan);
  const FilledPlan top(top_faces, top_plate.loops);
  FilledPlan back(back_faces, assembly.back ? assembly.back->loops : top_plate.loops);
  RadiatingSurface box;
  for (const Vec2 node : top.nodes) box.nodes_m.push_back({node.x, node.y, top_plate.arching.at(node)});
  for (const Vec2 node : back.nodes) box.nodes_m.push_back({node.x, node.y, back_z_m(assembly, node)});
  const int first = static_cast<int>(top.nodes.size());
  box.triangles = top.triangles;
  for (const auto& [a, b, c] : back.triangles) box.triangles.push_back({first + c, first + b, first + a});
  for (int& node : back.outline) node += first;
  add_sides(top, back.outline, assembly, box);

  box.normal_shape = [top_faces, back_faces, top, of_mode = std::move(motion),
                      upright = upright_shares(box)](std::size_t mode) {
    const BoxMotion moved = of_mode(mode);
    std::vector<float> values = moved.top.empty() ? std::vector<float>() : top_faces.fit(moved.top);
    values.resize(3 * upright.size());
    for (std::size_t i = 0; i < 3 * top.hole_of.size() && !moved.holes.empty(); ++i) {
      const std::size_t hole = top.hole_of[i / 3];
      values[3 * top_faces.triangles().size() + i] =
          static_cast<float>(moved.holes[hole] / top.hole_areas_m2[hole]);
    }
    const std::vector<float> of_back = moved.back.empty() ? std::vector<float>() : back_faces.fit(moved.back);
    // The back's corners are listed the other way round.
    for (std::size_t i = 0; i < of_back.size(); ++i)
      values[3 * top.triangles.size() + i] = of_back[i - i % 3 + 2 - i % 3];
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= upright[i / 3];
    return values;
  };
  return box;
}

}  // namespace chladni
