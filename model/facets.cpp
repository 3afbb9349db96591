#include "model/facets.hpp"

#include <tuple>

namespace chladni {

Bounds bounds_of(std::span<const Vec3> points) {
  Bounds bounds;
  for (const Vec3& point : points) bounds.add(point);
  return bounds;
}

Vec3 CurvedTriangle::at(Vec2 place) const {
  const double rest = 1 - place.x - place.y;
  return flat_at(place) +
         4 * (rest * place.x * bulges[0] + place.x * place.y * bulges[1] + place.y * rest * bulges[2]);
}

std::array<Vec3, 2> CurvedTriangle::tangents(Vec2 place) const {
  const double rest = 1 - place.x - place.y;
  return {corners[1] - corners[0] + 4 * ((rest - place.x) * bulges[0] + place.y * (bulges[1] - bulges[2])),
          corners[2] - corners[0] + 4 * ((rest - place.y) * bulges[2] + place.x * (bulges[1] - bulges[0]))};
}

Vec3 CurvedTriangle::area_normal(Vec2 place) const {
  const auto [first, second] = tangents(place);
  return cross3(first, second);
}

double CurvedTriangle::longest_edge() const {
  return std::max(
      {norm3(corners[1] - corners[0]), norm3(corners[2] - corners[1]), norm3(corners[0] - corners[2])});
}

Vec2 CurvedTriangle::flat_nearest(const Vec3& point) const {
  const Vec3 normal = flat_normal();
  if (const double square = dot(normal, normal); square > 0) {
    const Vec3 offset = point - corners[0];
    const Vec2 place{dot(cross3(offset, corners[2] - corners[0]), normal) / square,
                     dot(cross3(corners[1] - corners[0], offset), normal) / square};
    if (place.x >= 0 && place.y >= 0 && place.x + place.y <= 1) return place;
  }
  constexpr std::array<Vec2, 3> kCornerPlaces{{{0, 0}, {1, 0}, {0, 1}}};
  Vec2 nearest;
  double least = Bounds::kFar;
  for (std::size_t side = 0; side < 3; ++side) {
    const Vec3 along = corners[(side + 1) % 3] - corners[side];
    const Vec3 offset = point - corners[side];
    const double fraction = std::clamp(dot(offset, along) / std::max(dot(along, along), 1e-300), 0.0, 1.0);
    const Vec3 miss = offset - fraction * along;
    if (dot(miss, miss) >= least) continue;
    least = dot(miss, miss);
    nearest = mix(kCornerPlaces[side], kCornerPlaces[(side + 1) % 3], fraction);
  }
  return nearest;
}

CurvedTriangle Facets::triangle(std::size_t facet) const {
  const auto [a, b, c] = facets[facet].corners;
  return {{vertices[a], vertices[b], vertices[c]}, bulges.empty() ? std::array<Vec3, 3>{} : bulges[facet]};
}

std::vector<double> Facets::volumes() const {
  const Vec3 centre = bounds_of(vertices).centre();
  std::vector<double> sizes;
  for (std::size_t i = 0; i < facets.size(); ++i) {
    const CurvedTriangle shape = triangle(i);
    // By the divergence theorem, V is a third of the flux of x.
    double cone = 0;
    for (const auto& [place, weight] : kSixPointRule)
      cone += weight * dot(shape.at(place) - centre, shape.area_normal(place)) / 3;
    const Facet& facet = facets[i];
    sizes.resize(std::max<std::size_t>(sizes.size(), std::max(facet.inside, facet.outside) + 1));
    sizes[facet.inside] += cone;
    if (facet.outside != kNoVolume) sizes[facet.outside] -= cone;
  }
  return sizes;
}

double Facets::outer_area() const {
  double area = 0;
  for (std::size_t i = 0; i < facets.size(); ++i) {
    if (facets[i].outside != kNoVolume) continue;
    const CurvedTriangle shape = triangle(i);
    for (const auto& [place, weight] : kSixPointRule) area += weight * norm3(shape.area_normal(place));
  }
  return area;
}

Bounds Facets::curved_bounds() const {
  constexpr int kSteps = 8;
  Bounds bounds = bounds_of(vertices);
  for (std::size_t i = 0; i < bulges.size(); ++i) {
    const CurvedTriangle shape = triangle(i);
    for (int step = 1; step < kSteps; ++step) {
      const double along = static_cast<double>(step) / kSteps;
      for (const Vec2 place : {Vec2{along, 0}, {0, along}, {along, 1 - along}}) bounds.add(shape.at(place));
    }
  }
  return bounds;
}

void Facets::scale(double factor) {
  for (Vec3& vertex : vertices) vertex = factor * vertex;
  for (std::array<Vec3, 3>& three : bulges) {
    for (Vec3& bulge : three) bulge = factor * bulge;
  }
}

void Facets::drop_unused_vertices() {
  std::vector<int> numbers(vertices.size(), -1);
  std::vector<Vec3> used;
  for (Facet& facet : facets) {
    for (int& corner : facet.corners) {
      if (numbers[corner] < 0) {
        numbers[corner] = static_cast<int>(used.size());
        used.push_back(vertices[corner]);
      }
      corner = numbers[corner];
    }
  }
  vertices = std::move(used);
}

FacetEdges::FacetEdges(std::span<const Facet> facets) : edges_(3 * facets.size()) {
  uses_.reserve(3 * facets.size());
  for (int facet = 0; facet < std::ssize(facets); ++facet) {
    const std::array<int, 3>& corners = facets[facet].corners;
    for (int side = 0; side < 3; ++side)
      uses_.push_back({edge_key(corners[side], corners[(side + 1) % 3]), facet, side});
  }
  std::sort(uses_.begin(), uses_.end(),
            [](const Use& a, const Use& b) { return std::tie(a.edge, a.facet) < std::tie(b.edge, b.facet); });
  for (std::size_t i = 0; i < uses_.size(); ++i) {
    if (i == 0 || uses_[i].edge != uses_[i - 1].edge) starts_.push_back(i);
    edges_[3 * uses_[i].facet + uses_[i].side] = starts_.size() - 1;
  }
  starts_.push_back(uses_.size());
}

int FacetEdges::across(int facet, int side) const {
  const std::span<const Use> both = uses(edge_of(facet, side));
  if (both.size() != 2) return -1;
  return both[0].facet == facet ? both[1].facet : both[0].facet;
}

Vec3 middle_of(const Facets& surface, const FacetEdges::Use& use) {
  const auto [a, b] = ends_of(use.edge);
  const Vec3 middle = 0.5 * (surface.vertices[a] + surface.vertices[b]);
  return surface.bulges.empty() ? middle : middle + surface.bulges[use.facet][use.side];
}

}  // namespace chladni
