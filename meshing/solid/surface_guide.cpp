#include "meshing/solid/surface_guide.hpp"

namespace chladni {
namespace {

// Of the wall's thickness. The errors have both signs, so that their mean is some ten times less.
constexpr double kStray = 0.006;
// A kink is a crease or a corner if it is sharp, or if the smooth surface that it might stand for would lie
// too far from its facets.
constexpr double kSharpRad = 0.6;
constexpr double kMostRounding = 0.03;

double angle_between(const Vec3& a, const Vec3& b) { return std::atan2(norm3(cross3(a, b)), dot(a, b)); }

// The sag of an arc over one of its chords, which turn by an angle at each end.
double sag_over(double chord, double angle_rad) { return chord * angle_rad / 8; }

}  // namespace

SurfaceGuide::SurfaceGuide(const SolidShape& shape, const std::vector<std::string>& groups) : shape_(shape) {
  measure_walls();
  const FacetEdges edges(surface().facets);
  const auto are_alike = [&](const Facet& a, const Facet& b) {
    return a.inside == b.inside && a.outside == b.outside &&
           std::ranges::all_of(groups, [&](const std::string& group) {
             return a.face == b.face || shape.is_in_group(a, group) == shape.is_in_group(b, group);
           });
  };
  DisjointSets joined(surface().facets.size());
  std::vector<FacetEdges::Use> sides;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    const std::span<const FacetEdges::Use> uses = edges.uses(edge);
    if (uses.size() == 2 && are_alike(surface().facets[uses[0].facet], surface().facets[uses[1].facet]) &&
        !is_crease(uses[0], uses[1])) {
      joined.join(uses[0].facet, uses[1].facet);
    } else {
      sides.push_back(uses.front());
    }
  }
  find_patches(joined);
  trace_curves(sides, edges);
}

void SurfaceGuide::measure_walls() {
  const double mean_m = 2 * shape_.volume_m3() / shape_.area_m2;
  for (int facet = 0; facet < std::ssize(surface().facets); ++facet) {
    const CurvedTriangle triangle = surface().triangle(facet);
    const Vec3 across = triangle.flat_normal();
    Foot foot{triangle.centre(), norm3(across) > 0 ? unit3(across) : across};
    const auto free_path_m = [&](double sense) {
      const std::optional<FacetTree::Hit> hit = shape_.boundary.first_hit(
          foot.at, sense * foot.normal, [facet](int other) { return other != facet; });
      // The wall of a wedge runs out to nothing.
      return hit ? std::max(hit->distance, 0.1 * mean_m) : Bounds::kFar;
    };
    if (norm3(across) > 0) {
      foot.thickness_m = free_path_m(-1);
      foot.air_gap_m = free_path_m(1);
    }
    gauges_m_.push_back(std::min(foot.thickness_m, 2 * mean_m));
    foot.tolerance_m = kStray * gauges_m_.back();
    at_facets_.push_back(foot);
  }
}

// A kink that is no crease widens the tolerance by what it leaves open.
bool SurfaceGuide::is_crease(const FacetEdges::Use& first, const FacetEdges::Use& second) {
  if (shape_.has_true_faces && surface().facets[first.facet].face == surface().facets[second.facet].face)
    return false;
  constexpr std::array<Vec2, 3> kSideMiddles{{{0.5, 0}, {0.5, 0.5}, {0, 0.5}}};
  const CurvedTriangle a = surface().triangle(first.facet);
  const CurvedTriangle b = surface().triangle(second.facet);
  const double angle_rad =
      angle_between(a.area_normal(kSideMiddles.at(first.side)), b.area_normal(kSideMiddles.at(second.side)));
  const double length_m = distance(a.corners.at(first.side), a.corners.at((first.side + 1) % 3));
  const double sag_m =
      sag_over(std::min(norm3(a.flat_normal()), norm3(b.flat_normal())) / length_m, angle_rad);
  const double share = shape_.has_true_faces ? kStray : kMostRounding;
  if (angle_rad > kSharpRad || sag_m > share * std::min(gauges_m_[first.facet], gauges_m_[second.facet]))
    return true;
  for (const int facet : {first.facet, second.facet})
    at_facets_[facet].tolerance_m =
        std::max(at_facets_[facet].tolerance_m, kStray * gauges_m_[facet] + sag_m);
  return false;
}

void SurfaceGuide::find_patches(DisjointSets& joined) {
  patch_of_ = joined.numbers();
  const double flat_m = 1e-7 * shape_.boundary.bounds().diagonal();
  for (int facet = 0; facet < std::ssize(patch_of_); ++facet) {
    if (patch_of_[facet] == std::ssize(patches_)) patches_.push_back({facet});
    Patch& patch = patches_[patch_of_[facet]];
    const Foot& plane = at_facets_[patch.facet];
    const CurvedTriangle triangle = surface().triangle(facet);
    for (std::size_t i = 0; i < 3; ++i) {
      patch.is_flat = patch.is_flat && norm3(plane.normal) > 0 &&
                      std::abs(dot(triangle.corners[i] - plane.at, plane.normal)) < flat_m &&
                      std::abs(dot(triangle.bulges[i], plane.normal)) < flat_m;
    }
  }
}

void SurfaceGuide::trace_curves(const std::vector<FacetEdges::Use>& sides, const FacetEdges& edges) {
  struct End {
    int segment;
    Vec3 tangent;
    double gauge_m;
  };
  Facets segments{surface().vertices, {}};
  std::vector<std::vector<End>> ends(segments.vertices.size());
  for (const FacetEdges::Use& side : sides) {
    const auto [a, b] = ends_of(side.edge);
    const Vec3 chord = segments.vertices[b] - segments.vertices[a];
    const Vec3 bulge = middle_of(surface(), side) - (segments.vertices[a] + 0.5 * chord);
    double gauge_m = Bounds::kFar;
    double tolerance_m = 0;
    for (const FacetEdges::Use& use : edges.uses(edges.edge_of(side.facet, side.side))) {
      gauge_m = std::min(gauge_m, gauges_m_[use.facet]);
      tolerance_m = std::max(tolerance_m, at_facets_[use.facet].tolerance_m);
    }
    ends[a].push_back({static_cast<int>(segments.facets.size()), chord + 4 * bulge, gauge_m});
    ends[b].push_back({static_cast<int>(segments.facets.size()), 4 * bulge - chord, gauge_m});
    segments.facets.push_back({{a, b, b}});
    segments.bulges.push_back({bulge, Vec3{}, bulge});
    segment_tolerances_m_.push_back(tolerance_m);
  }
  DisjointSets chained(sides.size());
  for (const std::vector<End>& at : ends) {
    is_corner_.push_back(!at.empty());
    if (at.size() != 2) continue;
    const double angle_rad = angle_between(at[0].tangent, -1 * at[1].tangent);
    const double sag_m = sag_over(std::min(norm3(at[0].tangent), norm3(at[1].tangent)), angle_rad);
    if (angle_rad > kSharpRad || sag_m > 2 * kMostRounding * std::min(at[0].gauge_m, at[1].gauge_m)) continue;
    is_corner_.back() = false;
    chained.join(at[0].segment, at[1].segment);
  }
  const std::vector<int> numbers = chained.numbers();
  for (std::size_t i = 0; i < sides.size(); ++i)
    curves_[sides[i].edge] = segments.facets[i].face = numbers[i];
  segments_ = FacetTree(std::move(segments));
}

std::optional<SurfaceGuide::Foot> SurfaceGuide::onto_patch(const Vec3& point, int patch, const Vec3& facing,
                                                           double within_m) const {
  if (patches_[patch].is_flat) return Foot{point, at_facets_[patches_[patch].facet].normal};
  const std::optional<FacetTree::Hit> hit = shape_.boundary.nearest(
      point,
      [&](int facet) { return patch_of_[facet] == patch && dot(at_facets_[facet].normal, facing) > 0; },
      within_m);
  if (!hit) return std::nullopt;
  Foot foot = at_facets_[hit->facet];
  const CurvedTriangle triangle = surface().triangle(hit->facet);
  foot.at = triangle.at(hit->place);
  if (!shape_.has_true_faces) return foot;
  if (const Vec3 across = triangle.area_normal(hit->place); dot(across, foot.normal) > 0.8 * norm3(across))
    foot.normal = unit3(across);
  // Along the normal only, since a face reaches beyond its flat facets where its border is curved.
  foot.at = point + dot(foot.at - point, foot.normal) * foot.normal;
  return foot;
}

SurfaceGuide::Foot SurfaceGuide::onto_curve(const Vec3& point, int curve) const {
  const Facets& segments = segments_.surface();
  const FacetTree::Hit hit =
      segments_.nearest(point, [&](int segment) { return segments.facets[segment].face == curve; }).value();
  const CurvedTriangle segment = segments.triangle(hit.facet);
  const Vec3 chord = segment.corners[1] - segment.corners[0];
  double along = hit.place.x + hit.place.y;
  for (int step = 0; step < 2; ++step) {
    const Vec3 tangent = chord + (4 - 8 * along) * segment.bulges[0];
    along =
        std::clamp(along + dot(point - segment.at({along, 0}), tangent) / dot(tangent, tangent), -0.1, 1.1);
  }
  if (!shape_.has_true_faces) along = std::clamp(along, 0.0, 1.0);
  return {.at = segment.at({along, 0}), .tolerance_m = segment_tolerances_m_[hit.facet]};
}

}  // namespace chladni
