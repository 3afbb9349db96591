#include "body/nodal/face_place.hpp"

#include <algorithm>

namespace chladni {
namespace {

std::array<int, 3> half_of(const std::array<int, 4>& quad, std::size_t half) {
  return {quad[0], quad.at(1 + half), quad.at(2 + half)};
}

// No place of the face lies nearer than the box around it does.
double squared_distance_to_box(const std::vector<Vec3>& positions, const std::array<int, 4>& quad,
                               const Vec3& point) {
  double sum = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::minmax({positions[quad[0]][axis], positions[quad[1]][axis],
                                          positions[quad[2]][axis], positions[quad[3]][axis]});
    const double outside = point[axis] - std::clamp(point[axis], low, high);
    sum += outside * outside;
  }
  return sum;
}

// The corners are given from the point. Its foot on their plane is nearest if it lies inside, and else a
// place on an edge is.
std::array<double, 3> nearest_weights(const std::array<Vec3, 3>& corners) {
  const Vec3 normal = cross3(corners[1] - corners[0], corners[2] - corners[0]);
  std::array<double, 3> weights{};
  for (std::size_t i = 0; i < 3; ++i)
    weights.at(i) =
        dot(normal, cross3(corners.at((i + 1) % 3), corners.at((i + 2) % 3))) / dot(normal, normal);
  if (std::ranges::all_of(weights, [](double weight) { return weight >= 0 && weight <= 1; })) return weights;
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < 3; ++i) {
    const Vec3 edge = corners.at((i + 1) % 3) - corners.at(i);
    const double share =
        dot(edge, edge) > 0 ? std::clamp(-dot(corners.at(i), edge) / dot(edge, edge), 0.0, 1.0) : 0;
    const double away = norm3(corners.at(i) + share * edge);
    if (away >= least) continue;
    least = away;
    weights = {};
    weights.at(i) = 1 - share;
    weights.at((i + 1) % 3) = share;
  }
  return weights;
}

}  // namespace

FacePlace nearest_place(const std::vector<Vec3>& positions, const std::vector<std::array<int, 4>>& quads,
                        const Vec3& point) {
  FacePlace nearest;
  double least_squared = HUGE_VAL;
  for (const std::array<int, 4>& quad : quads) {
    if (squared_distance_to_box(positions, quad, point) >= least_squared) continue;
    for (std::size_t half = 0; half < (quad[2] == quad[3] ? 1U : 2U); ++half) {
      const auto [a, b, c] = half_of(quad, half);
      const FacePlace place{
          {a, b, c}, nearest_weights({positions[a] - point, positions[b] - point, positions[c] - point})};
      const Vec3 offset = place.interpolate(positions) - point;
      if (dot(offset, offset) >= least_squared) continue;
      least_squared = dot(offset, offset);
      nearest = place;
    }
  }
  return nearest;
}

std::vector<FacePlace> spread_places(const std::vector<Vec3>& positions,
                                     const std::vector<std::array<int, 4>>& quads, std::size_t count) {
  std::vector<double> areas_so_far;
  double area = 0;
  for (std::size_t i = 0; i < 2 * quads.size(); ++i) {
    const auto [a, b, c] = half_of(quads[i / 2], i % 2);
    areas_so_far.push_back(area += norm3(cross3(positions[b] - positions[a], positions[c] - positions[a])));
  }
  std::vector<FacePlace> places;
  for (std::size_t i = 0; i < count; ++i) {
    // Irrational steps, which no pattern of the mesh can fall in with.
    const auto fraction = [i](double step) { return std::fmod(step * static_cast<double>(i + 1), 1); };
    const std::size_t triangle =
        std::ranges::lower_bound(areas_so_far, area * fraction(0.8191725134)) - areas_so_far.begin();
    const double reach = std::sqrt(fraction(0.6710436067));
    const double share = fraction(0.5497004779);
    places.push_back(
        {half_of(quads[triangle / 2], triangle % 2), {1 - reach, reach * share, reach * (1 - share)}});
  }
  return places;
}

}  // namespace chladni
