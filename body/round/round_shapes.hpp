#pragma once

#include "body/in_plane_motion.hpp"
#include "body/removal.hpp"
#include "body/shapes.hpp"
#include "body/surface.hpp"

namespace chladni {

/// Bodies of revolution. Their meridians and the harmonics on them are the playback's `bodies`, and what is
/// here is known only for a solid, or for an elastic shell.
struct RoundShapes : Shapes {
  Surface section;
  std::vector<float> displacement;  ///< [mode][node][r, theta, z], mass-normalised in vacuum.
  RemovalMap removal;               ///< With the same number of patches on each piece of the meridian.
  /// Of drums, if any has an elastic shell: along the meridian and around the axis, at each sample of the
  /// mode's own body. The rows are padded to `most_samples`.
  InPlaneMotion in_plane;

  static std::size_t most_samples(const ModalDatabase& playback);

  void transfer(Archive& archive, const ModalDatabase& playback) override;
  void reorder(const Order& order, ModalDatabase& playback) override;
  [[nodiscard]] SurfaceMesh mesh(const ModalDatabase& playback) const override;
  [[nodiscard]] Bounds bounds(const ModalDatabase& playback) const override;
  [[nodiscard]] SurfaceMotion motion_near(const Vec3& point_m, const ModalDatabase& playback) const override;
  [[nodiscard]] Vec3 telling_point(const ModalDatabase& playback) const override;
  [[nodiscard]] Sketch sketch(const ModalDatabase& playback) const override;
  [[nodiscard]] std::vector<Beam> beams(const ModalDatabase& playback) const override;
  [[nodiscard]] std::string viewer_data(const ModalDatabase& playback, std::size_t bytes) const override;
  [[nodiscard]] std::vector<ModePair> alike_modes(const ModalDatabase& playback, const Shapes& other,
                                                  const ModalDatabase& other_playback) const override;
};

}  // namespace chladni
