#include "model/facet_tree.hpp"

#include <numeric>

namespace chladni {
namespace {

double squared_gap(const Bounds& a, const Bounds& b) {
  double sum = 0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double gap = std::max({a.low[axis] - b.high[axis], b.low[axis] - a.high[axis], 0.0});
    sum += gap * gap;
  }
  return sum;
}

// Where a line meets a flat triangle, in multiples of its direction, by Möller and Trumbore.
std::optional<FacetTree::Hit> line_hit(const std::array<Vec3, 3>& corners, const Vec3& from,
                                       const Vec3& direction) {
  constexpr double kSlack = 1e-9;
  const Vec3 first = corners[1] - corners[0];
  const Vec3 second = corners[2] - corners[0];
  const Vec3 across = cross3(direction, second);
  const double determinant = dot(first, across);
  if (determinant == 0) return std::nullopt;
  const Vec3 offset = from - corners[0];
  const Vec3 turned = cross3(offset, first);
  const Vec2 place{dot(offset, across) / determinant, dot(direction, turned) / determinant};
  if (!(place.x >= -kSlack && place.y >= -kSlack && place.x + place.y <= 1 + kSlack)) return std::nullopt;
  return FacetTree::Hit{0, place, dot(second, turned) / determinant};
}

// Where an edge of one facet passes through another that it has no corner of.
std::optional<Vec3> piercing(const Facets& surface, const Facet& edges, const Facet& target, double depth) {
  const auto [a, b, c] = target.corners;
  const std::array<Vec3, 3> corners{surface.vertices[a], surface.vertices[b], surface.vertices[c]};
  const Vec3 normal = cross3(corners[1] - corners[0], corners[2] - corners[0]);
  std::array<double, 3> heights{};
  for (std::size_t i = 0; i < 3; ++i) {
    const int corner = edges.corners[i];
    if (corner != a && corner != b && corner != c)
      heights[i] = dot(surface.vertices[corner] - corners[0], normal);
  }
  for (std::size_t i = 0; i < 3; ++i) {
    const std::size_t next = (i + 1) % 3;
    if (heights[i] * heights[next] >= 0) continue;
    const double area = norm3(normal);
    if (std::min(std::abs(heights[i]), std::abs(heights[next])) <= depth * area) continue;
    // The plane of a facet without breadth is only rounding error.
    if (area <= depth * CurvedTriangle{corners}.longest_edge()) continue;
    const Vec3& from = surface.vertices[edges.corners[i]];
    const Vec3 along = surface.vertices[edges.corners[next]] - from;
    if (const std::optional<FacetTree::Hit> hit = line_hit(corners, from, along))
      return from + hit->distance * along;
  }
  return std::nullopt;
}

}  // namespace

FacetTree::FacetTree(Facets surface) : surface_(std::move(surface)), order_(surface_.facets.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::vector<Vec3> centres;
  centres.reserve(order_.size());
  for (const int facet : order_) centres.push_back(bounds_of(surface_.triangle(facet).corners).centre());
  nodes_.push_back({{}, 0, static_cast<int>(order_.size())});
  divide(0, centres);
}

void FacetTree::divide(std::size_t node, const std::vector<Vec3>& centres) {
  constexpr int kLeafFacets = 4;
  const int first = nodes_[node].first;
  const int count = nodes_[node].count;
  const std::span<int> own = std::span(order_).subspan(first, count);
  if (count <= kLeafFacets) {
    for (const int facet : own) {
      for (const int corner : surface_.facets[facet].corners)
        nodes_[node].bounds.add(surface_.vertices[corner]);
    }
    return;
  }
  Bounds spread;
  for (const int facet : own) spread.add(centres[facet]);
  const Vec3 size = spread.size();
  const std::size_t axis = std::ranges::max_element(size) - size.begin();
  std::nth_element(own.begin(), own.begin() + count / 2, own.end(),
                   [&](int a, int b) { return centres[a][axis] < centres[b][axis]; });
  const std::size_t left = nodes_.size();
  nodes_[node] = {{}, static_cast<int>(left), 0};
  nodes_.push_back({{}, first, count / 2});
  nodes_.push_back({{}, first + count / 2, count - count / 2});
  for (const std::size_t child : {left, left + 1}) {
    divide(child, centres);
    nodes_[node].bounds.add(nodes_[child].bounds.low);
    nodes_[node].bounds.add(nodes_[child].bounds.high);
  }
}

// Visits the facets in boxes whose reach is below the limit, the nearer first. A visit may lower the limit.
template <typename Reach, typename Visit>
void FacetTree::search(const double& limit, const Reach& reach, const Visit& visit) const {
  if (order_.empty()) return;
  struct Waiting {
    int node;
    double reach;
  };
  std::array<Waiting, 40> stack{};
  std::size_t size = 1;
  while (size > 0) {
    const Waiting next = stack[--size];
    if (next.reach >= limit) continue;
    const Node& node = nodes_[next.node];
    for (int i = 0; i < node.count; ++i) visit(order_[node.first + i]);
    if (node.count > 0) continue;
    const Waiting left{node.first, reach(nodes_[node.first].bounds)};
    const Waiting right{node.first + 1, reach(nodes_[node.first + 1].bounds)};
    stack[size++] = left.reach < right.reach ? right : left;
    stack[size++] = left.reach < right.reach ? left : right;
  }
}

std::optional<FacetTree::Hit> FacetTree::nearest(const Vec3& point, const Filter& filter,
                                                 double within) const {
  std::optional<Hit> best;
  double least = within * within;
  const Bounds spot{point, point};
  search(
      least, [&spot](const Bounds& box) { return squared_gap(box, spot); },
      [&](int facet) {
        if (filter && !filter(facet)) return;
        const auto [a, b, c] = surface_.facets[facet].corners;
        const CurvedTriangle flat{{surface_.vertices[a], surface_.vertices[b], surface_.vertices[c]}};
        const Vec2 place = flat.flat_nearest(point);
        const Vec3 miss = flat.flat_at(place) - point;
        if (dot(miss, miss) >= least) return;
        least = dot(miss, miss);
        best = Hit{facet, place, std::sqrt(least)};
      });
  return best;
}

std::optional<FacetTree::Hit> FacetTree::first_hit(const Vec3& from, const Vec3& direction,
                                                   const Filter& filter) const {
  std::optional<Hit> best;
  double least = Bounds::kFar;
  Vec3 inverse{};
  for (std::size_t axis = 0; axis < 3; ++axis)
    inverse[axis] = 1 / (direction[axis] == 0 ? 1e-100 : direction[axis]);
  const auto entry = [&](const Bounds& box) {
    double in = 0;
    double out = Bounds::kFar;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double low = (box.low[axis] - from[axis]) * inverse[axis];
      const double high = (box.high[axis] - from[axis]) * inverse[axis];
      in = std::max(in, std::min(low, high));
      out = std::min(out, std::max(low, high));
    }
    return in <= out * (1 + 1e-12) ? in : Bounds::kFar;
  };
  search(least, entry, [&](int facet) {
    const auto [a, b, c] = surface_.facets[facet].corners;
    const std::optional<Hit> hit =
        line_hit({surface_.vertices[a], surface_.vertices[b], surface_.vertices[c]}, from, direction);
    if (!hit || hit->distance <= 0 || hit->distance >= least || (filter && !filter(facet))) return;
    least = hit->distance;
    best = Hit{facet, hit->place, least};
  });
  return best;
}

int FacetTree::volume_at(const Vec3& point) const {
  // No drawing has an edge along this.
  const Vec3 direction = unit3({0.5377, 0.3188, 0.7806});
  const std::optional<Hit> hit = first_hit(point, direction);
  if (!hit) return kNoVolume;
  const Facet& facet = surface_.facets[hit->facet];
  return dot(surface_.triangle(hit->facet).flat_normal(), direction) > 0 ? facet.inside : facet.outside;
}

std::vector<FacetTree::Crossing> FacetTree::crossings(double depth, std::size_t most) const {
  // The boxes of a fan's slivers all overlap. This keeps the largest fans from taking hours.
  constexpr std::size_t kMostPairs = 400'000'000;
  std::vector<Crossing> found;
  std::size_t pairs = 0;
  for (std::size_t i = 0; i < order_.size() && found.size() < most && pairs < kMostPairs; ++i) {
    const int facet = order_[i];
    const Bounds own = bounds_of(surface_.triangle(facet).corners);
    search(
        std::numeric_limits<double>::min(), [&own](const Bounds& box) { return squared_gap(box, own); },
        [&](int other) {
          if (other <= facet || found.size() == most) return;
          ++pairs;
          std::optional<Vec3> at = piercing(surface_, surface_.facets[facet], surface_.facets[other], depth);
          if (!at) at = piercing(surface_, surface_.facets[other], surface_.facets[facet], depth);
          if (at) found.push_back({{facet, other}, *at});
        });
  }
  return found;
}

}  // namespace chladni
