#pragma once

#include "model/model.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// The standing waves in a closed box with rigid walls, which are even through its depth. The first is the
/// uniform pressure. They are found by the Ritz method, among polynomials over the plan.
class AirModes {
 public:
  /// The polynomials are chosen to resolve the modes up to `wavenumber`, as far as they can.
  AirModes(const Plate& top, const Assembly& assembly, double wavenumber);

  /// How many of the lowest modes are fit to be joined to the plates.
  [[nodiscard]] Index size() const { return size_; }
  /// Of all Ritz vectors, ascending. Those after `size()` serve to estimate what is left out.
  [[nodiscard]] const VectorXd& wavenumbers() const { return wavenumbers_; }
  /// The wavenumber of the first mode that is left out or unresolved, or of half a wave across the depth.
  [[nodiscard]] double complete_below() const { return complete_below_; }
  [[nodiscard]] double mean_depth_m() const { return mean_depth_m_; }
  /// [load][Ritz vector]: its pressure at the points, weighted by each column of `loads` and summed. The
  /// square of a pressure has an integral of 1 over the volume.
  [[nodiscard]] MatrixXd project(const Polyline& points, const MatrixXd& loads) const;

 private:
  /// [polynomial, by rising degree][value, slope along x, slope along y]
  [[nodiscard]] MatrixXd polynomials(Vec2 point) const;
  /// Returns how many modes have converged.
  Index solve(const Plate& top, const Assembly& assembly);

  Box box_;
  int degree_ = 0;
  Index size_ = 0;
  double complete_below_ = 0;
  double mean_depth_m_ = 0;
  VectorXd wavenumbers_;
  MatrixXd weights_;  // [mode][polynomial]
};

}  // namespace chladni
