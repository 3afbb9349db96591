#pragma once

#include <array>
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

}  // namespace chladni
