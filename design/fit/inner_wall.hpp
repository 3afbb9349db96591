#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "model/geometry.hpp"

namespace chladni {

/// A bell's profile whose inside can be turned. The wall's thickness is scaled by a smooth factor, which a
/// few knots from the lip to the crown set. The outside stays as it is.
class InnerWall {
 public:
  static constexpr std::size_t kKnots = 12;

  /// Empty for a profile without a lip, a crown and a hollow between them.
  static std::optional<InnerWall> find(const Polyline& profile);

  /// `logs` are the logarithms of the factors at the knots.
  [[nodiscard]] Polyline profile(std::span<const double> logs) const;
  /// For each knot, how far a point of that profile's surface moves outwards for a unit of its logarithm.
  [[nodiscard]] std::vector<double> growth(std::span<const double> logs, Vec2 point) const;

 private:
  struct Inner {
    Vec2 outside;        // The nearest point of the outer face.
    Vec2 thickness;      // From there.
    double station = 0;  // In knots.
  };

  [[nodiscard]] static double weight(const Inner& point, std::size_t knot);
  [[nodiscard]] static Vec2 moved(const Inner& point, std::span<const double> logs);

  Polyline fixed_;            // From the lip over the outside, to the start of the inner face.
  std::vector<Inner> inner_;  // From the crown back to the lip.
  double sense_ = 1;          // -1 if that order runs clockwise.
};

}  // namespace chladni
