// A surface as point sources, no more of them than a wavelength needs.
#pragma once

#include <span>

#include "solver/air/radiating_surface.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// One value for each of several modes, which go through every sum together.
inline constexpr std::size_t kModesAtOnce = 16;
using ModeLanes = Eigen::Array<float, kModesAtOnce, 1>;

/// A nearly flat piece of a surface. Its three points have its centre and its second moments, and their
/// strengths give any shape's volume and first moments on it.
struct FacePatch {
  Vec3 centre_m{};
  Vec3 normal{};
  double area_m2 = 0;
  std::array<Vec3, 3> points_m{};
};

/// Large triangles are divided, and small ones that lie together and face the same way are merged.
class FacePatches {
 public:
  FacePatches(const RadiatingSurface& surface, double size_m);

  [[nodiscard]] const std::vector<FacePatch>& all() const { return patches_; }
  /// [patch][point]: the volume that it displaces, for displacements at each [triangle][corner].
  [[nodiscard]] std::vector<ModeLanes> strengths(const std::vector<ModeLanes>& at_corners) const;

 private:
  struct Piece;
  struct Share {
    std::size_t patch = 0;
    std::size_t triangle = 0;
    Eigen::Matrix3f weights_m2;  // [point][corner]
  };

  void add_patch(const RadiatingSurface& surface, std::span<const Piece> pieces);

  std::vector<FacePatch> patches_;
  std::vector<Share> shares_;
};

/// A triangle's outward normal times its area.
Vec3 face_vector_m2(const RadiatingSurface& surface, std::size_t triangle);

/// Of one side, if the surface is thin.
double faces_area_m2(const RadiatingSurface& surface);

}  // namespace chladni
