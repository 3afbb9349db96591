#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "model/facets.hpp"

namespace chladni {

/// A surface with a bounding volume hierarchy, which takes its facets as flat.
class FacetTree {
 public:
  struct Hit {
    int facet = 0;
    Vec2 place;
    double distance = 0;
  };
  struct Crossing {
    std::array<int, 2> facets{};
    Vec3 at{};
  };
  using Filter = std::function<bool(int facet)>;

  explicit FacetTree(Facets surface);

  [[nodiscard]] const Facets& surface() const { return surface_; }
  [[nodiscard]] const Bounds& bounds() const { return nodes_.front().bounds; }

  /// Among the facets that pass the filter, if there is one.
  [[nodiscard]] std::optional<Hit> nearest(const Vec3& point, const Filter& filter = {},
                                           double within = Bounds::kFar) const;
  /// The first along a ray, whose direction is a unit vector.
  [[nodiscard]] std::optional<Hit> first_hit(const Vec3& from, const Vec3& direction,
                                             const Filter& filter = {}) const;
  /// Or kNoVolume.
  [[nodiscard]] int volume_at(const Vec3& point) const;
  /// Up to `most` places where an edge passes through a facet by more than `depth`.
  [[nodiscard]] std::vector<Crossing> crossings(double depth, std::size_t most) const;

 private:
  /// A leaf has `count` facets from `first` in `order_`. The others have their two children there.
  struct Node {
    Bounds bounds;
    int first = 0;
    int count = 0;
  };

  void divide(std::size_t node, const std::vector<Vec3>& centres);
  template <typename Reach, typename Visit>
  void search(const double& limit, const Reach& reach, const Visit& visit) const;

  Facets surface_;
  std::vector<Node> nodes_;
  std::vector<int> order_;
};

}  // namespace chladni
