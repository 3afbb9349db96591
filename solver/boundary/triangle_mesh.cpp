#include "solver/boundary/triangle_mesh.hpp"

#include <algorithm>
#include <numeric>

namespace chladni {

double longest_side_m(const FlatTriangle& facet) {
  return std::max({norm3(facet[1] - facet[0]), norm3(facet[2] - facet[1]), norm3(facet[0] - facet[2])});
}

CornerShares nearest_place(const FlatTriangle& facet, const Vec3& point) {
  const Vec3 area = vector_area(facet);
  if (const double scale = 2 * dot(area, area); scale > 0) {
    const double first = dot(area, cross3(facet[1] - point, facet[2] - point)) / scale;
    const double second = dot(area, cross3(facet[2] - point, facet[0] - point)) / scale;
    if (first >= 0 && second >= 0 && first + second <= 1) return {first, second, 1 - first - second};
  }
  CornerShares nearest{1, 0, 0};
  double least_m2 = HUGE_VAL;
  for (int from = 0; from < 3; ++from) {
    const int to = (from + 1) % 3;
    const Vec3 side = facet[to] - facet[from];
    const double fraction = std::clamp(dot(point - facet[from], side) / (dot(side, side) + 1e-300), 0.0, 1.0);
    const Vec3 gap = facet[from] + fraction * side - point;
    if (dot(gap, gap) >= least_m2) continue;
    least_m2 = dot(gap, gap);
    nearest = {};
    nearest[from] = 1 - fraction;
    nearest[to] = fraction;
  }
  return nearest;
}

double TriangleMesh::area_m2() const {
  double sum = 0;
  for (std::size_t i = 0; i < triangles.size(); ++i) sum += norm3(vector_area(facet(i)));
  return sum;
}

std::array<Vec3, 2> TriangleMesh::bounds_m() const {
  std::array<Vec3, 2> bounds{{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}}};
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    for (const Vec3& corner : facet(i)) {
      for (int axis = 0; axis < 3; ++axis) {
        bounds[0][axis] = std::min(bounds[0][axis], corner[axis]);
        bounds[1][axis] = std::max(bounds[1][axis], corner[axis]);
      }
    }
  }
  return bounds;
}

void TriangleMesh::append(const TriangleMesh& other) {
  const int first = static_cast<int>(nodes_m.size());
  nodes_m.insert(nodes_m.end(), other.nodes_m.begin(), other.nodes_m.end());
  for (const NodeTriple& nodes : other.triangles)
    triangles.push_back({first + nodes[0], first + nodes[1], first + nodes[2]});
}

// Ear clipping, with the shortest cut first.
TriangleMesh polygon_mesh(const std::vector<Vec3>& corners_m) {
  TriangleMesh mesh{corners_m, {}};
  Vec3 normal{};
  for (std::size_t i = 2; i < corners_m.size(); ++i)
    normal = normal + vector_area({corners_m[0], corners_m[i - 1], corners_m[i]});
  const double rounding = 1e-12 * dot(normal, normal);
  const auto turning = [&](int a, int b, int c) {
    return dot(normal, vector_area({corners_m[a], corners_m[b], corners_m[c]}));
  };
  std::vector<int> ring(corners_m.size());
  std::iota(ring.begin(), ring.end(), 0);
  while (ring.size() >= 3) {
    const auto ear_at = [&](std::size_t i) {
      return NodeTriple{ring[(i + ring.size() - 1) % ring.size()], ring[i], ring[(i + 1) % ring.size()]};
    };
    std::size_t best = ring.size();
    double shortest_m = HUGE_VAL;
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const NodeTriple ear = ear_at(i);
      const auto is_inside = [&](int node) {
        return std::ranges::count(ear, node) == 0 && turning(ear[0], ear[1], node) >= -rounding &&
               turning(ear[1], ear[2], node) >= -rounding && turning(ear[2], ear[0], node) >= -rounding;
      };
      const double cut_m = distance(corners_m[ear[0]], corners_m[ear[2]]);
      if (cut_m >= shortest_m || turning(ear[0], ear[1], ear[2]) <= rounding ||
          std::ranges::any_of(ring, is_inside))
        continue;
      best = i;
      shortest_m = cut_m;
    }
    if (best == ring.size()) break;  // What is left has no area.
    mesh.triangles.push_back(ear_at(best));
    ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(best));
  }
  return mesh;
}

EditableMesh::EditableMesh(TriangleMesh mesh)
    : TriangleMesh(std::move(mesh)), fans_(nodes_m.size()), origins_(triangles.size()) {
  std::iota(origins_.begin(), origins_.end(), 0);
  for (const int triangle : origins_) {
    for (const int node : triangles[triangle]) fans_[node].push_back(triangle);
  }
}

bool EditableMesh::has(int triangle, int node) const {
  const NodeTriple& nodes = triangles[triangle];
  return nodes[0] == node || nodes[1] == node || nodes[2] == node;
}

int EditableMesh::opposite(int triangle, NodePair edge) const {
  const NodeTriple& nodes = triangles[triangle];
  return nodes[0] + nodes[1] + nodes[2] - edge.first - edge.second;
}

int EditableMesh::triangles_at(NodePair edge) const {
  return static_cast<int>(
      std::ranges::count_if(fans_[edge.first], [&](int triangle) { return has(triangle, edge.second); }));
}

std::vector<int> EditableMesh::neighbours(int node) const {
  std::vector<int> found;
  found.reserve(fans_[node].size() + 1);
  for (const int triangle : fans_[node]) {
    for (const int other : triangles[triangle]) {
      if (other != node && std::ranges::find(found, other) == found.end()) found.push_back(other);
    }
  }
  return found;
}

std::vector<NodePair> EditableMesh::edges() const {
  std::vector<NodePair> found;
  std::vector<int> seen_from(nodes_m.size(), -1);
  for (int node = 0; node < std::ssize(nodes_m); ++node) {
    for (const int triangle : fans_[node]) {
      for (const int other : triangles[triangle]) {
        if (other > node && std::exchange(seen_from[other], node) != node) found.emplace_back(node, other);
      }
    }
  }
  return found;
}

std::vector<bool> EditableMesh::rim() const {
  std::vector<bool> found(nodes_m.size());
  for (const NodePair& edge : edges()) {
    if (triangles_at(edge) == 1) found[edge.first] = found[edge.second] = true;
  }
  return found;
}

void EditableMesh::replace(int triangle, int node, int by) {
  std::ranges::replace(triangles[triangle], node, by);
  std::erase(fans_[node], triangle);
  fans_[by].push_back(triangle);
}

void EditableMesh::split(NodePair edge, double fraction) {
  const int middle = static_cast<int>(nodes_m.size());
  nodes_m.push_back((1 - fraction) * nodes_m[edge.first] + fraction * nodes_m[edge.second]);
  fans_.emplace_back();
  for (const int triangle : std::vector<int>(fans_[edge.first])) {
    if (!has(triangle, edge.second)) continue;
    NodeTriple half = triangles[triangle];
    std::ranges::replace(half, edge.first, middle);
    for (const int node : half) fans_[node].push_back(static_cast<int>(triangles.size()));
    triangles.push_back(half);
    origins_.push_back(origins_[triangle]);
    replace(triangle, edge.second, middle);
  }
}

void EditableMesh::split_longer_than(double most_m) {
  for (;;) {
    std::vector<std::pair<double, NodePair>> longer;
    for (const NodePair& edge : edges()) {
      if (length_m(edge) > most_m) longer.emplace_back(length_m(edge), edge);
    }
    if (longer.empty()) return;
    std::ranges::sort(longer, std::greater());
    // Shorter edges wait for the new ones that are longer, which keeps the angles from closing.
    for (const auto& [edge_m, edge] : longer) {
      if (edge_m > 0.7 * longer.front().first) split(edge, 0.5);
    }
  }
}

void EditableMesh::collapse(NodePair edge, const Vec3& place_m) {
  for (const int triangle : std::vector<int>(fans_[edge.second])) {
    if (has(triangle, edge.first)) {
      for (const int node : triangles[triangle]) std::erase(fans_[node], triangle);
    } else {
      replace(triangle, edge.second, edge.first);
    }
  }
  nodes_m[edge.first] = place_m;
}

void EditableMesh::flip(NodePair edge, int one, int other) {
  const int beyond_one = opposite(one, edge);
  replace(one, edge.first, opposite(other, edge));
  replace(other, edge.second, beyond_one);
}

TriangleMesh EditableMesh::compact(std::vector<int>& numbers) const {
  TriangleMesh mesh;
  numbers.assign(nodes_m.size(), -1);
  for (std::size_t node = 0; node < nodes_m.size(); ++node) {
    if (fans_[node].empty()) continue;
    numbers[node] = static_cast<int>(mesh.nodes_m.size());
    mesh.nodes_m.push_back(nodes_m[node]);
  }
  for (int node = 0; node < std::ssize(nodes_m); ++node) {
    for (const int triangle : fans_[node]) {
      const NodeTriple& nodes = triangles[triangle];
      if (nodes[0] == node)
        mesh.triangles.push_back({numbers[nodes[0]], numbers[nodes[1]], numbers[nodes[2]]});
    }
  }
  return mesh;
}

}  // namespace chladni
