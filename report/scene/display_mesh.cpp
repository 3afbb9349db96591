#include "report/scene/display_mesh.hpp"

#include <algorithm>
#include <cstdint>
#include <map>

namespace chladni {
namespace {

Vec3 widened(const SurfaceMesh::Vector& vector) { return {vector[0], vector[1], vector[2]}; }

// Whether each edge is run through as often in one direction as in the other.
bool has_no_border(const std::vector<Corners>& triangles) {
  std::vector<std::pair<int, int>> forwards;
  std::vector<std::pair<int, int>> backwards;
  for (const Corners& corners : triangles) {
    for (std::size_t i = 0; i < 3; ++i) {
      forwards.emplace_back(corners.at(i), corners.at((i + 1) % 3));
      backwards.emplace_back(corners.at((i + 1) % 3), corners.at(i));
    }
  }
  std::ranges::sort(forwards);
  std::ranges::sort(backwards);
  return forwards == backwards;
}

// The relative neighbourhood graph: two points are linked unless a third is nearer to both.
std::vector<std::array<int, 2>> link_neighbours(const std::vector<Vec3>& points) {
  constexpr std::size_t kCandidates = 16;
  std::vector<std::array<int, 2>> links;
  for (int point = 0; point < std::ssize(points); ++point) {
    std::vector<std::pair<double, int>> near;
    for (int other = 0; other < std::ssize(points); ++other) {
      if (other != point) near.emplace_back(norm3(points[other] - points[point]), other);
    }
    const long count = static_cast<long>(std::min(kCandidates, near.size()));
    std::partial_sort(near.begin(), near.begin() + count, near.end());
    for (long i = 0; i < count; ++i) {
      const auto is_between = [&](const std::pair<double, int>& third) {
        return std::max(third.first, norm3(points[third.second] - points[near[i].second])) <
               0.999 * near[i].first;
      };
      if (near[i].second > point && std::none_of(near.begin(), near.begin() + i, is_between))
        links.push_back({point, near[i].second});
    }
  }
  return links;
}

}  // namespace

DisplayMesh::DisplayMesh(const SurfaceMesh& surface) {
  Bounds box;
  for (const SurfaceMesh::Vector& point : surface.points) box.add(widened(point));
  const double grid_m = std::max(1e-6 * distance(box.low, box.high), 1e-12);
  std::map<std::array<std::int64_t, 3>, int> places;
  std::vector<int> welded;
  for (int source = 0; source < std::ssize(surface.points); ++source) {
    const Vec3 at = widened(surface.points[source]);
    const Vec3 steps = (1 / grid_m) * (at - box.low);
    const auto [place, is_new] =
        places.try_emplace({std::llround(steps[0]), std::llround(steps[1]), std::llround(steps[2])},
                           static_cast<int>(points_m.size()));
    if (is_new) {
      points_m.push_back(at);
      normals.emplace_back();
      sources.emplace_back();
    }
    const int point = welded.emplace_back(place->second);
    normals[point] = normals[point] + widened(surface.normals[source]);
    sources[point].push_back(source);
  }
  for (Vec3& normal : normals) normal = norm3(normal) > 1e-3 ? unit3(normal) : Vec3{0, 0, 1};
  for (const std::array<int, 4>& quad : surface.quads) {
    for (const Corners& half : {Corners{quad[0], quad[1], quad[2]}, Corners{quad[0], quad[2], quad[3]}}) {
      const auto [a, b, c] = Corners{welded[half[0]], welded[half[1]], welded[half[2]]};
      if (a == b || b == c || c == a) continue;
      const Vec3 area = cross3(points_m[b] - points_m[a], points_m[c] - points_m[a]);
      triangles.push_back(dot(area, widened(surface.normals[half[0]])) < 0 ? Corners{a, c, b}
                                                                           : Corners{a, b, c});
    }
  }
  is_closed = !triangles.empty() && has_no_border(triangles);
}

void DisplayMesh::thin_out(std::size_t most_points) {
  triangles = simplify_surface(points_m, std::move(triangles), most_points);
  std::vector<bool> kept(points_m.size());
  for (const Corners& corners : triangles) {
    for (const int point : corners) kept[point] = true;
  }
  for (std::size_t point = 0; triangles.empty() && point < kept.size();
       point += 1 + kept.size() / most_points)
    kept[point] = true;
  std::vector<int> renumbered(kept.size());
  std::size_t count = 0;
  for (std::size_t point = 0; point < kept.size(); ++point) {
    if (!kept[point]) continue;
    points_m[count] = points_m[point];
    normals[count] = normals[point];
    sources[count].swap(sources[point]);
    renumbered[point] = static_cast<int>(count++);
  }
  points_m.resize(count);
  normals.resize(count);
  sources.resize(count);
  for (Corners& corners : triangles) {
    for (int& point : corners) point = renumbered[point];
  }
  if (triangles.empty()) links = link_neighbours(points_m);
}

std::vector<Vec3> DisplayMesh::motion(const SurfaceMesh& surface, std::size_t mode) const {
  const std::vector<SurfaceMesh::Vector> vectors =
      surface.displacement ? surface.displacement(mode) : std::vector<SurfaceMesh::Vector>{};
  const std::vector<float> outward = vectors.empty() ? surface.shape(mode) : std::vector<float>{};
  std::vector<Vec3> largest(sources.size());
  for (std::size_t point = 0; point < sources.size(); ++point) {
    for (const int source : sources[point]) {
      const Vec3 moved =
          vectors.empty() ? outward[source] * widened(surface.normals[source]) : widened(vectors[source]);
      if (dot(moved, moved) > dot(largest[point], largest[point])) largest[point] = moved;
    }
  }
  return largest;
}

}  // namespace chladni
