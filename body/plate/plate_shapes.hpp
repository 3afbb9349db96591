#pragma once

#include "body/directivity.hpp"
#include "body/in_plane_motion.hpp"
#include "body/plate/box_walls.hpp"
#include "body/removal.hpp"
#include "body/shapes.hpp"
#include "body/surface.hpp"

namespace chladni {

/// The motion of a plate's upper surface, as polynomials on its plan.
struct PlateShapes : Shapes {
  Surface plan;
  std::vector<int> cell_layers;  ///< 0 bare, 1 with a rib, 2 with a bridge, 3 with both.
  std::vector<float> arching_m;  ///< [node]: the height of the panel's middle. Empty if it is flat.
  std::vector<float> elastic;    ///< [mode][node], along z, mass-normalised in vacuum.
  std::vector<float> rigid;
  InPlaneMotion in_plane;  ///< Of the elastic modes, along x and y.
  std::vector<double> normal_share;
  std::vector<std::string> materials;
  std::vector<double> material_share;  ///< [mode][material]
  RemovalMap removal;
  Directivity directivity;
  BoxWalls box;

  [[nodiscard]] std::size_t modes() const { return elastic.size() / plan.nodes.size(); }

  void transfer(Archive& archive, const ModalDatabase& playback) override;
  [[nodiscard]] SurfaceMesh mesh(const ModalDatabase& playback) const override;
  [[nodiscard]] SurfaceMesh shown_mesh(const ModalDatabase& playback) const override {
    return box.joined_to(mesh(playback));
  }
  [[nodiscard]] Bounds bounds(const ModalDatabase& playback) const override;
  [[nodiscard]] SurfaceMotion motion_near(const Vec3& point_m, const ModalDatabase& playback) const override;
  [[nodiscard]] Vec3 telling_point(const ModalDatabase& playback) const override;
  [[nodiscard]] Sketch sketch(const ModalDatabase& playback) const override;
  [[nodiscard]] std::vector<Beam> beams(const ModalDatabase& playback) const override;
  [[nodiscard]] std::string viewer_data(const ModalDatabase& playback, std::size_t bytes) const override;
  [[nodiscard]] std::vector<ModePair> alike_modes(const ModalDatabase& playback, const Shapes& other,
                                                  const ModalDatabase& other_playback) const override;
  [[nodiscard]] std::vector<double> thinning_cents() const override;
};

}  // namespace chladni
