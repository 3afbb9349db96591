// Heights over a plate: its thickness, and the arching of its middle.
#pragma once

#include <array>
#include <complex>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

struct ThicknessReading {
  Vec2 at;
  double thickness_m = 0;
};

/// A thickness over the plane: the thin-plate spline through scattered readings, kept within their range.
/// It reproduces a linear taper exactly. Readings along one line give a thickness constant across it.
class ThicknessMap {
 public:
  static constexpr std::size_t kMostReadings = 2500;

  ThicknessMap() = default;
  explicit ThicknessMap(double uniform_m) : thinnest_(uniform_m), thickest_(uniform_m) {}
  /// The readings must be at distinct places.
  explicit ThicknessMap(const std::vector<ThicknessReading>& readings);

  [[nodiscard]] double at(Vec2 point) const;
  /// Without keeping within the range.
  [[nodiscard]] double unbounded_at(Vec2 point) const;
  [[nodiscard]] double thinnest_m() const { return thinnest_; }
  [[nodiscard]] double thickest_m() const { return thickest_; }
  [[nodiscard]] const std::vector<ThicknessReading>& readings() const { return readings_; }
  /// The usual distance between neighbouring readings, which a mesh must resolve; infinite if uniform.
  [[nodiscard]] double detail_m() const;

  /// The same map, less an even layer.
  [[nodiscard]] ThicknessMap thinned(double by_m) const;

 private:
  [[nodiscard]] Vec2 local(Vec2 point) const;

  std::vector<ThicknessReading> readings_;
  double thinnest_ = 0;
  double thickest_ = 0;
  Vec2 origin_;
  Vec2 axis_;  // Towards the farthest reading, over its distance.
  bool collinear_ = false;
  std::vector<Vec2> centres_;
  std::vector<double> weights_;
  std::array<double, 3> plane_{};
};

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
