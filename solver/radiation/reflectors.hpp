// The ways from a source to a listener by a lid and a floor, as images of the listener.
#pragma once

#include <vector>

#include "model/model.hpp"

namespace chladni {

/// A flat, rigid polygon in the way of sound.
class Screen {
 public:
  explicit Screen(std::vector<Vec3> corners_m);

  [[nodiscard]] double area_m2() const { return area_m2_; }
  [[nodiscard]] Vec3 mirrored(const Vec3& point_m) const;
  /// The share of the sound between two points that meets the screen, from 0 to 1. It is Kirchhoff's integral
  /// over the polygon with a Gaussian in place of Fresnel's zones. So it is 1 for a screen that is large
  /// beside the first zone, 1/2 on its edge and area / (wavelength * distance) for a small one, but it has
  /// neither the ripple nor the phase of the edges' waves.
  [[nodiscard]] double cover(const Vec3& from_m, const Vec3& to_m, double wavenumber) const;

 private:
  std::vector<Vec3> corners_m_;
  Vec3 normal_{};
  double area_m2_ = 0;
};

/// What sound meets on its way, in order.
enum class Route { kDirect, kFloor, kLid, kLidThenFloor, kFloorThenLid };

class Reflectors {
 public:
  /// `body` is a flat body that stands in the way of its own reflections.
  explicit Reflectors(const Air& air, std::optional<Screen> body = {});

  /// The direct one first.
  [[nodiscard]] const std::vector<Route>& routes() const { return routes_; }
  /// Where the listener seems to be, as the source sees it.
  [[nodiscard]] Vec3 image(Route route, const Vec3& listener_m) const;
  /// The pressure by a route over that at the image in free air.
  [[nodiscard]] double gain(Route route, const Vec3& source_m, const Vec3& listener_m,
                            double wavenumber) const;
  /// Whether any gain can differ from 1.
  [[nodiscard]] bool has_edges() const { return lid_ || (body_ && floor_z_m_); }
  [[nodiscard]] bool is_under_floor(const Vec3& point_m) const {
    return floor_z_m_ && point_m[2] < *floor_z_m_;
  }

 private:
  [[nodiscard]] Vec3 in_floor(const Vec3& point_m) const;
  [[nodiscard]] Vec3 in_lid(const Vec3& point_m) const;

  std::optional<Screen> lid_;
  std::optional<double> floor_z_m_;
  std::optional<Screen> body_;
  std::vector<Route> routes_{Route::kDirect};
};

/// A route whose gain stays under this is left out of the kernels, which it would only lengthen.
inline constexpr double kFaintestRoute = 0.01;

}  // namespace chladni
