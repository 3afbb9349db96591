#include "readers/solids/soundness.hpp"

#include <fmt/format.h>

#include "model/disjoint_sets.hpp"

namespace chladni {
namespace {

constexpr std::size_t kMostMarks = 200;
// Of the diagonal. It is some ten times the rounding of an STL file's numbers.
constexpr double kTouchingGap = 2e-6;

// Where the facets that are not `is_loose` come nearest to the corners of those that are.
std::pair<Vec3, double> nearest_approach(const Facets& surface, const FacetTree::Filter& is_loose) {
  Facets rest{surface.vertices, {}};
  std::set<int> corners;
  for (int facet = 0; facet < std::ssize(surface.facets); ++facet) {
    const Facet& each = surface.facets[facet];
    is_loose(facet) ? corners.insert(each.corners.begin(), each.corners.end()) : rest.facets.push_back(each);
  }
  const FacetTree tree(std::move(rest));
  std::pair<Vec3, double> nearest{{}, Bounds::kFar};
  for (const int corner : corners) {
    if (const std::optional<FacetTree::Hit> hit = tree.nearest(surface.vertices[corner], {}, nearest.second))
      nearest = {surface.vertices[corner], hit->distance};
  }
  return nearest;
}

}  // namespace

void fail_at(const Facets& surface, std::vector<Vec3> marks, std::string_view complaint) {
  const std::string place = place_text(marks.at(0), bounds_of(surface.vertices).diagonal());
  std::vector<Vec3> shown;
  for (std::size_t i = 0; i < marks.size(); i += 1 + marks.size() / kMostMarks) shown.push_back(marks[i]);
  throw SolidFault(fmt::format(fmt::runtime(complaint), place), surface, std::move(shown));
}

void require_closed(const Facets& surface) {
  const FacetEdges edges(surface.facets);
  std::vector<Vec3> open;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    // A closed boundary runs along an edge as often in one direction as in the other.
    std::map<int, int> balances;
    for (const FacetEdges::Use& use : edges.uses(edge)) {
      const Facet& facet = surface.facets[use.facet];
      const int sense = facet.corners[use.side] == ends_of(use.edge)[0] ? 1 : -1;
      balances[facet.inside] += sense;
      balances[facet.outside] -= sense;
    }
    if (std::ranges::any_of(balances, [](const std::pair<const int, int>& each) { return each.second != 0; }))
      open.push_back(middle_of(surface, edges.uses(edge).front()));
  }
  if (!open.empty())
    fail_at(surface, open,
            "has a face that is missing or faulty, with a free edge at {}; repair it in the CAD program");
}

void require_no_crossing(const FacetTree& tree) {
  std::vector<Vec3> marks;
  bool is_of_two = false;
  for (const auto& [facets, at] : tree.crossings(kTouchingGap * tree.bounds().diagonal(), kMostMarks)) {
    if (marks.empty())
      is_of_two = tree.surface().facets[facets[0]].inside != tree.surface().facets[facets[1]].inside;
    marks.push_back(at);
  }
  if (marks.empty()) return;
  fail_at(tree.surface(), marks,
          is_of_two
              ? "has volumes that overlap at {}, or touch there without sharing their facets; unite them, or "
                "export them as STEP"
              : "has a surface that crosses itself at {}; repair it, or export it with finer facets");
}

// Flat facets cross where true faces only come close, but then they are nearly parallel.
void require_no_crossing_faces(const Facets& surface) {
  constexpr double kParallelCosine = 0.8;
  const FacetTree tree(surface);
  double depth = 50 * kTouchingGap * tree.bounds().diagonal();
  for (const std::array<Vec3, 3>& bulges : surface.bulges) {
    for (const Vec3& bulge : bulges) depth = std::max(depth, 2 * norm3(bulge));
  }
  std::vector<Vec3> marks;
  for (const auto& [facets, at] : tree.crossings(depth, surface.facets.size())) {
    const double cosine = dot(unit3(surface.triangle(facets[0]).flat_normal()),
                              unit3(surface.triangle(facets[1]).flat_normal()));
    if (std::abs(cosine) < kParallelCosine) marks.push_back(at);
  }
  if (!marks.empty())
    fail_at(surface, marks, "has a surface that crosses itself at {}; repair it in the CAD program");
}

void require_volume(const Facets& surface) {
  if (surface.facets.empty()) throw SolidFault("has no volume", {}, {});
  const std::vector<double> volumes = surface.volumes();
  const double size = bounds_of(surface.vertices).diagonal();
  for (const Facet& facet : surface.facets) {
    if (!(volumes[facet.inside] > 1e-13 * std::pow(size, 3)))
      fail_at(surface, {surface.vertices[facet.corners[0]]},
              "has a body without thickness, or inside out, at {}");
  }
}

std::vector<int> facing_facets(const FacetTree& tree) {
  const Facets& surface = tree.surface();
  std::vector<int> facing(surface.facets.size(), -1);
  for (std::size_t facet = 0; facet < facing.size(); ++facet) {
    if (surface.facets[facet].outside != kNoVolume) continue;
    const CurvedTriangle own = surface.triangle(facet);
    const Vec3 normal = unit3(own.flat_normal());
    const auto faces_it = [&](int other) {
      return surface.facets[other].outside == kNoVolume &&
             dot(unit3(surface.triangle(other).flat_normal()), normal) < -0.999;
    };
    if (const auto hit = tree.nearest(own.centre(), faces_it, kTouchingGap * tree.bounds().diagonal()))
      facing[facet] = hit->facet;
  }
  return facing;
}

void note_slits(SolidFile& solid) {
  const FacetTree tree(solid.surface);
  if (const int facet = std::ranges::max(facing_facets(tree)); facet >= 0)
    solid.remarks.push_back(
        fmt::format("has faces that lie on each other at {}, and are not joined there",
                    place_text(solid.surface.triangle(facet).centre(), tree.bounds().diagonal())));
}

void require_one_piece(const Facets& surface) {
  const std::vector<double> volumes = surface.volumes();
  DisjointSets glued(volumes.size());
  for (const Facet& facet : surface.facets) {
    if (facet.outside != kNoVolume) glued.join(facet.inside, facet.outside);
  }
  const std::vector<int> pieces = glued.numbers();
  std::vector<double> sizes(std::ranges::max(pieces) + 1);
  if (sizes.size() == 1) return;
  for (std::size_t volume = 0; volume < volumes.size(); ++volume) sizes[pieces[volume]] += volumes[volume];
  const std::ptrdiff_t largest = std::ranges::max_element(sizes) - sizes.begin();
  const auto is_loose = [&](int facet) { return pieces[surface.facets[facet].inside] != largest; };
  const auto [place, gap] = std::min(
      nearest_approach(surface, is_loose), nearest_approach(surface, std::not_fn(is_loose)),
      [](const std::pair<Vec3, double>& a, const std::pair<Vec3, double>& b) { return a.second < b.second; });
  const bool touches = gap < kTouchingGap * bounds_of(surface.vertices).diagonal();
  fail_at(surface, {place},
          fmt::format(
              "is in {} loose pieces. {}", sizes.size(),
              touches ? "Two touch at {}, but only at a point, along an edge, or with facets that do not "
                        "match; join them over a face, or export them as STEP"
                      : fmt::format("There is a gap of about {:.3g} at {{}}; join them, or export one alone",
                                    gap)));
}

}  // namespace chladni
