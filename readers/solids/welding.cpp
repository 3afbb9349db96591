#include "readers/solids/welding.hpp"

#include <map>
#include <set>
#include <unordered_map>

namespace chladni {
namespace {

// Of the diagonal. The wider one only closes what is open: it is the rounding of six digits.
constexpr double kSameGap = 3e-7;
constexpr double kClosingGap = 2e-5;

void renumber_corners(Facets& surface, const std::vector<int>& numbers, double least_breadth) {
  for (Facet& facet : surface.facets) {
    for (int& corner : facet.corners) corner = numbers[corner];
  }
  std::erase_if(surface.facets, [&](const Facet& facet) {
    const auto [a, b, c] = facet.corners;
    const CurvedTriangle shape{{surface.vertices[a], surface.vertices[b], surface.vertices[c]}};
    return norm3(shape.flat_normal()) <= least_breadth * shape.longest_edge();
  });
}

struct OpenEdges {
  std::vector<FacetEdges::Use> uses;
  std::vector<int> ends;

  explicit OpenEdges(const Facets& surface) {
    const FacetEdges edges(surface.facets);
    std::set<int> found;
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
      if (edges.uses(edge).size() != 1) continue;
      uses.push_back(edges.uses(edge).front());
      for (const int end : ends_of(uses.back().edge)) found.insert(end);
    }
    ends.assign(found.begin(), found.end());
  }
};

// Splits facets where the corners of others lie on their open edges. Returns whether there were any.
bool split_at_junctions(Facets& surface, double gap) {
  constexpr std::size_t kMostOpenEdges = 10'000;
  const OpenEdges open(surface);
  if (open.uses.size() > kMostOpenEdges) return false;
  std::set<int> done;
  for (const FacetEdges::Use& use : open.uses) {
    if (done.contains(use.facet)) continue;
    const std::array<int, 3> corners = surface.facets[use.facet].corners;
    const Vec3 from = surface.vertices[corners.at(use.side)];
    const Vec3 along = surface.vertices[corners.at((use.side + 1) % 3)] - from;
    std::map<double, int> between;
    for (const int end : open.ends) {
      const double fraction = dot(surface.vertices[end] - from, along) / dot(along, along);
      if (fraction > 0 && fraction < 1 && std::ranges::count(corners, end) == 0 &&
          norm3(from + fraction * along - surface.vertices[end]) < gap)
        between[fraction] = end;
    }
    for (const auto& [fraction, vertex] : between) {
      surface.facets.push_back(surface.facets[use.facet]);
      surface.facets.back().corners.at((use.side + 1) % 3) = vertex;
      surface.facets[use.facet].corners.at(use.side) = vertex;
      done.insert(use.facet);
    }
  }
  return !done.empty();
}

}  // namespace

std::vector<int> first_within(std::span<const Vec3> points, double gap) {
  const Vec3 low = bounds_of(points).low;
  // A ball of the gap meets at most two boxes along each axis, and mostly one.
  const auto box_at = [&](const Vec3& point, unsigned corner, double reach) {
    std::uint64_t box = 0;
    for (unsigned axis = 0; axis < 3; ++axis) {
      const double place = point.at(axis) - low.at(axis) + ((corner >> axis & 1U) != 0 ? reach : -reach);
      box = box * 1'000'000'007 + static_cast<std::uint64_t>(std::llround(place / (16 * gap)));
    }
    return box;
  };
  std::unordered_multimap<std::uint64_t, int> kept;
  std::vector<int> firsts;
  for (const Vec3& point : points) {
    const int own = static_cast<int>(firsts.size());
    int first = own;
    const unsigned corners = box_at(point, 0, gap) == box_at(point, 7, gap) ? 1 : 8;
    for (unsigned corner = 0; corner < corners; ++corner) {
      for (auto [other, end] = kept.equal_range(box_at(point, corner, gap)); other != end; ++other) {
        if (norm3(points[other->second] - point) <= gap) first = std::min(first, other->second);
      }
    }
    if (first == own) kept.emplace(box_at(point, 0, 0), own);
    firsts.push_back(first);
  }
  return firsts;
}

void weld_facets(Facets& surface) {
  constexpr int kMostRounds = 6;
  surface.drop_unused_vertices();
  const double size = bounds_of(surface.vertices).diagonal();
  if (!(size > 0)) return surface.facets.clear();
  std::vector<int> numbers = first_within(surface.vertices, kSameGap * size);
  renumber_corners(surface, numbers, kSameGap * size / 2);
  for (int round = 0; round < kMostRounds && split_at_junctions(surface, 2 * kSameGap * size);) ++round;

  const std::vector<int> ends = OpenEdges(surface).ends;
  std::vector<Vec3> places;
  places.reserve(ends.size());
  for (const int end : ends) places.push_back(surface.vertices[end]);
  const std::vector<int> firsts = first_within(places, kClosingGap * size);
  for (std::size_t i = 0; i < ends.size(); ++i) numbers[ends[i]] = ends[firsts[i]];
  renumber_corners(surface, numbers, 0);
  for (int round = 0; round < kMostRounds && split_at_junctions(surface, kClosingGap * size);) ++round;
  surface.drop_unused_vertices();
}

}  // namespace chladni
