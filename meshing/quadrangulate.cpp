#include "meshing/steps.hpp"

#include <algorithm>
#include <map>

namespace chladni {
namespace {

using VertexPair = std::pair<int, int>;

struct Face {
  std::vector<int> vertices;
  std::size_t region = 0;
};

struct Pairing {
  std::size_t first = 0;
  std::size_t second = 0;
  std::array<int, 4> vertices{};
  double diagonal = 0;  // The side that the pairing removes, over the longest that stays.
};

std::vector<Pairing> possible_pairings(const Triangulation& mesh) {
  constexpr double kLeastSine = 0.34;                      // Corners from 20 to 160 degrees.
  std::map<VertexPair, std::pair<std::size_t, int>> seen;  // The triangle left of a side, and its apex.
  std::vector<Pairing> pairings;
  for (std::size_t index = 0; index < mesh.triangles.size(); ++index) {
    const Triangle& triangle = mesh.triangles[index];
    for (std::size_t i = 0; i < 3; ++i) {
      const int from = triangle.vertices[i];
      const int to = triangle.vertices[(i + 1) % 3];
      const int apex = triangle.vertices[(i + 2) % 3];
      seen[{from, to}] = {index, apex};
      if (!seen.contains({to, from})) continue;
      const auto [other, other_apex] = seen.at({to, from});
      const std::array<Vec2, 4> corners{mesh.vertices[from], mesh.vertices[other_apex], mesh.vertices[to],
                                        mesh.vertices[apex]};
      if (mesh.triangles[other].region != triangle.region || !is_convex(corners, kLeastSine)) continue;
      double longest = 0;
      for (std::size_t k = 0; k < 4; ++k)
        longest = std::max(longest, norm(corners[(k + 1) % 4] - corners[k]));
      pairings.push_back(
          {index, other, {from, other_apex, to, apex}, norm(corners[2] - corners[0]) / longest});
    }
  }
  std::ranges::stable_sort(pairings, std::greater<>(), &Pairing::diagonal);
  return pairings;
}

std::vector<Face> pair_triangles(const Triangulation& mesh) {
  std::vector<Face> faces;
  std::vector<bool> paired(mesh.triangles.size());
  for (const Pairing& pairing : possible_pairings(mesh)) {
    if (paired[pairing.first] || paired[pairing.second]) continue;
    paired[pairing.first] = paired[pairing.second] = true;
    faces.push_back(
        {{pairing.vertices.begin(), pairing.vertices.end()}, mesh.triangles[pairing.first].region});
  }
  for (std::size_t index = 0; index < mesh.triangles.size(); ++index) {
    const Triangle& triangle = mesh.triangles[index];
    if (!paired[index])
      faces.push_back({{triangle.vertices.begin(), triangle.vertices.end()}, triangle.region});
  }
  return faces;
}

}  // namespace

Mesh quadrangulate(const Triangulation& triangulation) {
  Mesh mesh{triangulation.vertices, {}, triangulation.regions, {}};
  std::map<VertexPair, int> middles;
  const auto middle_of = [&](int a, int b) {
    const auto [place, is_new] = middles.emplace(std::minmax(a, b), static_cast<int>(mesh.vertices.size()));
    if (is_new) mesh.vertices.push_back(mix(mesh.vertices[a], mesh.vertices[b], 0.5));
    return place->second;
  };
  for (const Face& face : pair_triangles(triangulation)) {
    const std::size_t count = face.vertices.size();
    Vec2 sum;
    for (const int vertex : face.vertices) sum = sum + mesh.vertices[vertex];
    const int centre = static_cast<int>(mesh.vertices.size());
    mesh.vertices.push_back((1.0 / static_cast<double>(count)) * sum);
    for (std::size_t i = 0; i < count; ++i) {
      const int corner = face.vertices[i];
      mesh.cells.push_back({{corner, middle_of(corner, face.vertices[(i + 1) % count]), centre,
                             middle_of(corner, face.vertices[(i + count - 1) % count])},
                            face.region});
    }
  }
  return mesh;
}

}  // namespace chladni
