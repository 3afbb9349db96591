#pragma once

#include <Eigen/Core>

#include "model/model.hpp"

namespace chladni {

/// The standing waves in a closed box with rigid walls, which are even through its depth. The first is the
/// uniform pressure. They are found by the Ritz method, among polynomials over the plan.
class AirModes {
 public:
  /// Up to where half a wave would fit into the depth.
  AirModes(const Plate& top, const Assembly& assembly);

  [[nodiscard]] Eigen::Index size() const { return wavenumbers_.size(); }
  [[nodiscard]] const Eigen::VectorXd& wavenumbers() const { return wavenumbers_; }
  [[nodiscard]] double mean_depth_m() const { return mean_depth_m_; }
  /// Each mode's pressure, whose square has an integral of 1 over the volume.
  [[nodiscard]] Eigen::VectorXd at(Vec2 point) const;

 private:
  /// [polynomial][value, slope along x, slope along y]
  [[nodiscard]] Eigen::MatrixXd polynomials(Vec2 point) const;

  Box box_;
  double mean_depth_m_ = 0;
  Eigen::VectorXd wavenumbers_;
  Eigen::MatrixXd weights_;  // [mode][polynomial]
};

}  // namespace chladni
