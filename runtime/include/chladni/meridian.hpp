#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace chladni {

/// The curve that sweeps out the surface of a body of revolution, in straight pieces with the air on their
/// right. A function on it is given by kSamples values on each piece, evenly spaced from end to end.
struct Meridian {
  static constexpr std::size_t kSamples = 5;

  struct Piece {
    double from_r = 0, from_z = 0, to_r = 0, to_z = 0;  ///< m
  };

  struct Place {
    std::size_t piece = 0;
    double fraction = 0;
    double distance_m = 0;  ///< From the point that was looked for.
  };

  std::vector<Piece> pieces;

  [[nodiscard]] std::size_t samples() const { return kSamples * pieces.size(); }
  /// The nearest place to a point.
  [[nodiscard]] Place locate(double r_m, double z_m) const;
  /// The largest radius.
  [[nodiscard]] double radius_m() const;
  /// The lowest and the highest z.
  [[nodiscard]] std::array<double, 2> ends_m() const;

  /// The weight of each of a piece's samples at a fraction of its length.
  static std::array<double, kSamples> weights(double fraction);
  static double value(std::span<const float> function, const Place& place);
};

}  // namespace chladni
