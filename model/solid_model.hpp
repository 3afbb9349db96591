// A solid of any shape, as its model gives it.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "model/solid_shape.hpp"

namespace chladni {

/// One volume, or several of one material.
struct SolidPart {
  std::string name;
  Material material;     ///< Of one ply.
  Vec3 grain{1, 0, 0};   ///< The unit vector of L.
  Vec3 radial{0, 1, 0};  ///< That of R, at right angles to it.
};

/// Some of a solid's surface: a group of its file, else what lies in a box, else what lies within a radius of
/// the place that is nearest to a point.
struct SolidRegion {
  std::string origin;  ///< "fork.toml:12: support 1", for messages.
  std::string group{};
  std::optional<std::array<Vec3, 2>> box_m{};  ///< Its lowest and highest corner. It may be flat, or a line.
  Vec3 at_m{};
  double radius_m = 0;
};

struct SolidSupport {
  SolidRegion region;
  std::vector<Vec3> held;  ///< One to three independent unit vectors.
};

struct SolidMass {
  SolidRegion region;
  double mass_kg = 0;
};

struct SolidModel : DrawnBody {
  std::string origin;  ///< Of the key `shape`, for messages.
  std::vector<SolidPart> parts;
  std::vector<SolidSupport> supports;
  std::vector<SolidMass> masses;
  std::vector<SolidRegion> places;  ///< One for each of the model's points.

  std::shared_ptr<const SolidShape> shape;
  std::vector<int> part_of_volume;  ///< For each of the shape's volumes, its place among the parts.

  double volume_m3 = 0;
  double area_m2 = 0;  ///< Of the outer surface.
  Vec3 low_m{};        ///< The corners of the least box along the axes that holds it.
  Vec3 high_m{};

  [[nodiscard]] Figures figures() const override;
  [[nodiscard]] Sketch sketch(const std::vector<SurfacePoint>& points) const override;
  [[nodiscard]] Wall wall() const override;

  [[nodiscard]] double part_volume_m3(std::size_t part) const;
};

}  // namespace chladni
