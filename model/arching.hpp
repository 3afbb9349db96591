#pragma once

#include <complex>
#include <vector>

#include "model/thickness_map.hpp"

namespace chladni {

/// The height of a panel's middle over the plane z = 0.
class Arching {
 public:
  Arching() = default;
  /// The thin-plate spline through readings at distinct places.
  explicit Arching(const std::vector<ThicknessReading>& readings) : spline_(readings) {}
  /// The shape of a membrane under pressure, with its rim on the outline. On a circle it is a spherical cap.
  Arching(const Polyline& outline, double height_m);

  [[nodiscard]] bool is_flat() const { return spline_.readings().empty() && harmonics_.empty(); }
  [[nodiscard]] double at(Vec2 point) const;
  /// All that defines a spline, and all that defines a dome.
  [[nodiscard]] const std::vector<ThicknessReading>& readings() const { return spline_.readings(); }
  [[nodiscard]] std::vector<double> dome() const;

 private:
  ThicknessMap spline_{0.0};
  Vec2 centre_;
  double radius_m_ = 1;
  double scale_m_ = 0;
  std::vector<std::complex<double>> harmonics_;  // The dome is Re(their power series) - |z|^2.
};

/// So many points, evenly around a polygon.
Polyline points_around(Polyline polygon, int count);

}  // namespace chladni
