#include "solver/solid/sampled_surface.hpp"

#include <map>

namespace chladni {
namespace {

class SurfaceSampler {
 public:
  SurfaceSampler(const Tetrahedra& mesh, int steps) : mesh_(mesh), steps_(steps) {}

  void add(const CellFace& face) {
    std::map<std::pair<int, int>, int> vertices;
    for (int i = 0; i <= steps_; ++i) {
      for (int j = 0; i + j <= steps_; ++j) vertices[{i, j}] = vertex_at(face, {steps_ - i - j, i, j});
    }
    const auto [a, b, c] = face.slots();
    const auto step_towards = [&](int slot) {
      return position_in(mesh_, face.cell, between(face.middle(), at_corner(slot), 0.01));
    };
    const bool is_clockwise =
        dot(cross3(step_towards(b) - step_towards(a), step_towards(c) - step_towards(a)),
            area_vector(mesh_, {face, face.middle()})) < 0;
    for (int i = 0; i < steps_; ++i) {
      for (int j = 0; i + j < steps_; ++j) {
        add_triangle({vertices[{i, j}], vertices[{i + 1, j}], vertices[{i, j + 1}]}, is_clockwise);
        if (i + j + 1 < steps_)
          add_triangle({vertices[{i + 1, j}], vertices[{i + 1, j + 1}], vertices[{i, j + 1}]}, is_clockwise);
      }
    }
  }

  SampledSurface finish() && {
    for (SampledSurface::Vertex& vertex : sampled_.vertices) vertex.normal = unit3(vertex.normal);
    return std::move(sampled_);
  }

 private:
  // The corners that a place lies between, with its steps towards each. Faces that share it agree on that.
  using PlaceName = std::array<std::pair<int, int>, 3>;

  int vertex_at(const CellFace& face, const std::array<int, 3>& counts) {
    constexpr double kCreaseCosine = 0.9;
    CellPlace place{face, {}};
    PlaceName name{};
    for (std::size_t i = 0; i < 3; ++i) {
      place.at.at(face.slots().at(i)) = 1.0 * counts.at(i) / steps_;
      if (counts.at(i) > 0) name.at(i) = {mesh_.cells[face.cell].at(face.slots().at(i)), counts.at(i)};
    }
    std::ranges::sort(name);
    // A little way in, where even a pinched corner has a normal.
    const Vec3 normal = unit3(area_vector(mesh_, {face, between(place.at, face.middle(), 0.01)}));
    std::vector<int>& known = vertices_at_[name];
    for (const int index : known) {
      Vec3& sum = sampled_.vertices[index].normal;
      if (dot(unit3(sum), normal) < kCreaseCosine) continue;
      sum = sum + normal;
      return index;
    }
    if (known.empty()) {
      sampled_.places.push_back(place);
      sampled_.positions_m.push_back(position_in(mesh_, face.cell, place.at));
    }
    sampled_.vertices.push_back({known.empty() ? static_cast<int>(sampled_.places.size()) - 1
                                               : sampled_.vertices[known.front()].place,
                                 normal});
    return known.emplace_back(sampled_.vertices.size() - 1);
  }

  void add_triangle(std::array<int, 3> corners, bool is_clockwise) {
    if (is_clockwise) std::swap(corners[1], corners[2]);
    sampled_.vertex_triangles.push_back(corners);
    for (int& corner : corners) corner = sampled_.vertices[corner].place;
    sampled_.triangles.push_back(corners);
  }

  const Tetrahedra& mesh_;
  int steps_;
  std::map<PlaceName, std::vector<int>> vertices_at_;
  SampledSurface sampled_;
};

}  // namespace

SampledSurface sample_surface(const Tetrahedra& mesh, const std::vector<CellFace>& faces, int degree) {
  // A few large faces are sampled more finely, so that they still look round.
  constexpr double kEnoughTriangles = 8000;
  constexpr int kMostSteps = 8;
  const int steps = static_cast<int>(std::sqrt(kEnoughTriangles / static_cast<double>(faces.size())));
  SurfaceSampler sampler(mesh, std::clamp(steps, degree, kMostSteps));
  for (const CellFace& face : faces) sampler.add(face);
  return std::move(sampler).finish();
}

}  // namespace chladni
