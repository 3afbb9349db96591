#pragma once

#include "body/directivity.hpp"
#include "body/nodal/face_place.hpp"
#include "body/shapes.hpp"

namespace chladni {

/// A displacement vector at each of some nodes: those that a modal test visited or, with faces between them,
/// the surface of any body that has no better way to keep its shapes.
struct NodalShapes : Shapes {
  std::vector<int> numbers;
  std::vector<Vec3> positions_m;          ///< A test may leave them out.
  std::vector<float> displacement;        ///< [mode][node][x, y, z], 1/sqrt(kg).
  std::vector<std::array<int, 4>> quads;  ///< A triangle repeats its last corner.
  std::vector<Vec3> normals;              ///< For each node, if there are faces.
  Directivity directivity;                ///< Of a computed body.

  /// The part of a mode's displacement at a node that lies along a direction.
  [[nodiscard]] float along(const Vec3& direction, std::size_t mode, std::size_t node) const;
  [[nodiscard]] Vec3 displacement_at(const FacePlace& place, std::size_t mode) const;

  [[nodiscard]] bool has_surface() const override { return !quads.empty(); }
  void transfer(Archive& archive, const ModalDatabase& playback) override;
  [[nodiscard]] SurfaceMesh mesh(const ModalDatabase& playback) const override;
  [[nodiscard]] Bounds bounds(const ModalDatabase& playback) const override;
  [[nodiscard]] SurfaceMotion motion_near(const Vec3& point_m, const ModalDatabase& playback) const override;
  [[nodiscard]] Vec3 telling_point(const ModalDatabase& playback) const override;
  [[nodiscard]] Sketch sketch(const ModalDatabase& playback) const override;
  [[nodiscard]] std::vector<Beam> beams(const ModalDatabase& /*playback*/) const override {
    return directivity.beams();
  }
  [[nodiscard]] std::vector<ModePair> alike_modes(const ModalDatabase& playback, const Shapes& other,
                                                  const ModalDatabase& other_playback) const override;
};

}  // namespace chladni
