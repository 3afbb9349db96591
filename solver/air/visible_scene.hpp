// How much of each face a listener hears. By reciprocity that is half the pressure that the listener's own
// voice would make on the rigid body: 1 in the light, as in Rayleigh's integral, and 0 in deep shadow.
#pragma once

#include "solver/air/visible_patches.hpp"
#include "solver/radiation/reflectors.hpp"

namespace chladni {

/// A listener by one route.
struct Viewpoint {
  Route route = Route::kDirect;
  Vec3 listener_m{};
  Vec3 image_m{};
  std::vector<float> unshaded{};  ///< [zone]: the share that passes the body's other faces. Empty for all.
};

/// Shadows and reflections vary slowly over a body, so they are found on a few hundred zones of it.
class VisibleScene {
 public:
  /// The zones around each of some patches, with weights that sum to 1.
  struct Blend {
    std::vector<std::size_t> starts;
    std::vector<std::pair<int, float>> terms;
  };

  VisibleScene(const RadiatingSurface& surface, const Air& air);

  [[nodiscard]] const Reflectors& reflectors() const { return reflectors_; }
  /// The width of a square with the area of one side of the body.
  [[nodiscard]] double breadth_m() const { return breadth_m_; }
  /// Whether every face has only its own direction to hide it, and nothing reflects.
  [[nodiscard]] bool is_plain() const { return facing_.empty() && reflectors_.routes().size() == 1; }
  /// One for each route that carries sound to the listener.
  [[nodiscard]] std::vector<Viewpoint> viewpoints(const Vec3& listener_m) const;
  [[nodiscard]] Blend blend(const std::vector<FacePatch>& patches) const;

  /// [patch]: its weight in Rayleigh's integral, were nothing in the way.
  [[nodiscard]] std::vector<float> facing_gains(const std::vector<FacePatch>& patches, const Vec3& listener_m,
                                                double wavenumber) const;
  /// The same with shadows and reflectors.
  [[nodiscard]] std::vector<float> gains(const std::vector<FacePatch>& patches, const Blend& blend,
                                         const Viewpoint& viewpoint, double wavenumber) const;

 private:
  [[nodiscard]] std::vector<float> unshaded(const Vec3& listener_m) const;

  bool is_thin_;
  bool is_baffled_;
  double breadth_m_;
  double zone_size_m_;
  double highest_wavenumber_;
  Reflectors reflectors_;
  std::vector<FacePatch> zones_;
  std::vector<std::vector<int>> facing_;  // [zone]: those that could hide it. Empty for a convex body.
};

}  // namespace chladni
