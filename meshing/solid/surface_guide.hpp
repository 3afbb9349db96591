#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "model/disjoint_sets.hpp"
#include "model/solid_shape.hpp"

namespace chladni {

/// What a mesh of a solid's surface has to follow: smooth patches, the curves between them, and corners.
/// Curves run along creases, and along the borders of volumes and groups.
class SurfaceGuide {
 public:
  /// The place on a patch or a curve that is nearest to a point.
  struct Foot {
    Vec3 at{};
    Vec3 normal{};                      ///< Of a patch.
    double tolerance_m = Bounds::kFar;  ///< How far a mesh may stray from here.
    double thickness_m = Bounds::kFar;  ///< Of the material behind.
    double air_gap_m = Bounds::kFar;    ///< To the next surface in front.
  };
  using Curves = std::unordered_map<EdgeKey, int>;

  /// It refers to the shape.
  SurfaceGuide(const SolidShape& shape, const std::vector<std::string>& groups);

  [[nodiscard]] const Facets& surface() const { return shape_.boundary.surface(); }
  [[nodiscard]] int patch_of(std::size_t facet) const { return patch_of_[facet]; }
  /// One of a patch's facets. All have the same volumes and groups.
  [[nodiscard]] const Facet& facet_of(int patch) const { return surface().facets[patches_[patch].facet]; }
  /// The curve of each edge that lies on one.
  [[nodiscard]] const Curves& curves() const { return curves_; }
  [[nodiscard]] bool is_corner(std::size_t vertex) const { return is_corner_[vertex]; }

  /// Only where the patch faces roughly the given way, and so never on the other side of a wall.
  [[nodiscard]] std::optional<Foot> onto_patch(const Vec3& point, int patch, const Vec3& facing,
                                               double within_m) const;
  [[nodiscard]] Foot onto_curve(const Vec3& point, int curve) const;

 private:
  struct Patch {
    int facet = 0;
    bool is_flat = true;
  };

  void measure_walls();
  [[nodiscard]] bool is_crease(const FacetEdges::Use& first, const FacetEdges::Use& second);
  void find_patches(DisjointSets& joined);
  void trace_curves(const std::vector<FacetEdges::Use>& sides, const FacetEdges& edges);

  const SolidShape& shape_;
  std::vector<Foot> at_facets_;
  std::vector<double> gauges_m_;  // For each facet, the thickness that tolerances go by.
  std::vector<int> patch_of_;
  std::vector<Patch> patches_;
  Curves curves_;
  std::vector<bool> is_corner_;
  FacetTree segments_{Facets{}};  // Each as a facet without breadth, whose face is its curve.
  std::vector<double> segment_tolerances_m_;
};

}  // namespace chladni
