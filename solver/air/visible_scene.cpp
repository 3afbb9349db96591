#include "solver/air/visible_scene.hpp"

#include <algorithm>

#include "chladni/database.hpp"

namespace chladni {
namespace {

// Wavenumbers times the body's breadth.
constexpr double kSoftestEdges = 4 * pi;  // The method is for bodies that are two wavelengths across or more.
constexpr double kOwnShadows = 8 * pi;    // Shadows of the body on itself are found once, for this.
constexpr double kBaffledEdges = 400;     // A baffle has no edge, and this only keeps the field continuous.

// Rises as x, and soon levels off at 1, as the size of Fresnel's integral does.
float levelled(float x) { return x / std::sqrt(std::sqrt(1 + x * x * x * x)); }

}  // namespace

VisibleScene::VisibleScene(const RadiatingSurface& surface, const Air& air)
    : is_thin_(surface.is_thin),
      is_baffled_(air.baffle),
      breadth_m_(std::sqrt(faces_area_m2(surface) / (surface.is_thin ? 1 : 2))),
      zone_size_m_(breadth_m_ / 9),
      highest_wavenumber_(2 * pi * kHighestRadiatedHz / air.sound_speed),
      reflectors_(air),
      zones_(FacePatches(surface, zone_size_m_).all()),
      facing_(zones_.size()) {
  constexpr double kLeastSine = 0.15;  // Zones that lie flatter to each other are one gently curved face.
  const auto sees = [this](const FacePatch& zone, const FacePatch& other) {
    const double over_m = dot(zone.normal, other.centre_m - zone.centre_m);
    return (is_thin_ ? std::abs(over_m) : over_m) > kLeastSine * norm3(other.centre_m - zone.centre_m);
  };
  for (std::size_t i = 0; i < zones_.size(); ++i) {
    for (std::size_t j = 0; j < zones_.size(); ++j) {
      if (sees(zones_[j], zones_[i])) facing_[i].push_back(static_cast<int>(j));
    }
  }
  if (std::ranges::all_of(facing_, &std::vector<int>::empty)) facing_.clear();
}

// As Screen::cover, with the zones by which a ray would enter the body as the screen.
std::vector<float> VisibleScene::unshaded(const Vec3& listener_m) const {
  constexpr double kDeepestShadow = 0.05;  // Sound creeps around a body, and is reflected within it.
  std::vector<float> shares(facing_.size());
  for (std::size_t i = 0; i < facing_.size(); ++i) {
    const double length_m = norm3(listener_m - zones_[i].centre_m);
    const Vec3 ray = (1 / (length_m + 1e-12)) * (listener_m - zones_[i].centre_m);
    double cover = 0;
    for (const int other : facing_[i]) {
      const FacePatch& zone = zones_[other];
      const Vec3 offset_m = zone.centre_m - zones_[i].centre_m;
      const double along_m = dot(offset_m, ray);
      // The side that looks at the source must look against the ray.
      const double cosine = std::copysign(1.0, dot(zone.normal, offset_m)) * dot(zone.normal, ray);
      if (cosine <= 0 || along_m <= 0 || along_m >= length_m) continue;
      const double variance_m2 =
          along_m * (1 - along_m / length_m) * breadth_m_ / kOwnShadows + zone_size_m_ * zone_size_m_ / 4;
      const double exponent = (dot(offset_m, offset_m) - along_m * along_m) / (2 * variance_m2);
      if (exponent < 8) cover += cosine * zone.area_m2 * std::exp(-exponent) / (2 * pi * variance_m2);
    }
    shares[i] = static_cast<float>(std::max(kDeepestShadow, 1 - cover));
  }
  return shares;
}

std::vector<Viewpoint> VisibleScene::viewpoints(const Vec3& listener_m) const {
  std::vector<Viewpoint> all;
  if (reflectors_.is_under_floor(listener_m)) return all;
  for (const Route route : reflectors_.routes()) {
    const auto is_heard = [&](const FacePatch& zone) {
      return reflectors_.gain(route, zone.centre_m, listener_m, kSoftestEdges / breadth_m_) >
                 kFaintestRoute ||
             reflectors_.gain(route, zone.centre_m, listener_m, highest_wavenumber_) > kFaintestRoute;
    };
    if (route != Route::kDirect && std::ranges::none_of(zones_, is_heard)) continue;
    const Vec3 image_m = reflectors_.image(route, listener_m);
    all.push_back({route, listener_m, image_m, unshaded(image_m)});
  }
  return all;
}

VisibleScene::Blend VisibleScene::blend(const std::vector<FacePatch>& patches) const {
  Blend blend{{0}, {}};
  if (facing_.empty() && !reflectors_.has_edges()) return blend;
  const double reach_m2 = std::pow(1.6 * zone_size_m_, 2);
  for (const FacePatch& patch : patches) {
    double total = 0;
    for (std::size_t zone = 0; zone < zones_.size(); ++zone) {
      const Vec3 offset_m = zones_[zone].centre_m - patch.centre_m;
      const double nearness = 1 - dot(offset_m, offset_m) / reach_m2;
      if (nearness <= 0) continue;
      const double weight = zones_[zone].area_m2 / reach_m2 * nearness * nearness *
                            std::pow(std::max(0.0, dot(zones_[zone].normal, patch.normal)), 2);
      if (weight > 1e-12) total += blend.terms.emplace_back(zone, weight).second;
    }
    for (std::size_t i = blend.starts.back(); i < blend.terms.size(); ++i)
      blend.terms[i].second /= static_cast<float>(total);
    blend.starts.push_back(blend.terms.size());
  }
  return blend;
}

// Sommerfeld's half plane, lit at a small angle a, has 1 + erf(sqrt(j k x / 2) a) times the incident pressure
// at x from its edge. The mean over a breadth b rises as 0.53 sqrt(k b) a. The two sides of a sheet move
// against each other, so its gain is the difference of theirs, and passes through zero in its plane.
std::vector<float> VisibleScene::facing_gains(const std::vector<FacePatch>& patches, const Vec3& listener_m,
                                              double wavenumber) const {
  const float slope = static_cast<float>(
      0.53 * std::sqrt(std::max(wavenumber * breadth_m_, is_baffled_ ? kBaffledEdges : kSoftestEdges)));
  const float head_on = levelled(slope);
  std::vector<float> gains(patches.size());
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const Vec3 ray_m = listener_m - patches[i].centre_m;
    const float x = slope * static_cast<float>(dot(ray_m, patches[i].normal)) /
                    std::sqrt(static_cast<float>(dot(ray_m, ray_m)) + 1e-20F);
    if (is_thin_) {
      gains[i] = levelled(x) / head_on;
    } else {
      gains[i] = (1 + (x > 0 ? levelled(x) / head_on : x / std::sqrt(1 + x * x))) / 2;
    }
  }
  return gains;
}

std::vector<float> VisibleScene::gains(const std::vector<FacePatch>& patches, const Blend& blend,
                                       const Viewpoint& viewpoint, double wavenumber) const {
  std::vector<float> gains = facing_gains(patches, viewpoint.image_m, wavenumber);
  if (blend.terms.empty()) return gains;
  std::vector<float> of_zones = viewpoint.unshaded;
  of_zones.resize(zones_.size(), 1);
  for (std::size_t zone = 0; zone < zones_.size() && reflectors_.has_edges(); ++zone) {
    of_zones[zone] *=
        static_cast<float>(reflectors_.gain(viewpoint.route, zones_[zone].centre_m, viewpoint.listener_m,
                                            std::max(wavenumber, kSoftestEdges / breadth_m_)));
  }
  for (std::size_t i = 0; i < patches.size(); ++i) {
    float share = 0;
    for (std::size_t term = blend.starts[i]; term < blend.starts[i + 1]; ++term)
      share += blend.terms[term].second * of_zones[blend.terms[term].first];
    gains[i] *= share;
  }
  return gains;
}

}  // namespace chladni
