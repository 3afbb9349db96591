// Quantities that pages and exports derive from a database.
#pragma once

#include <array>
#include <complex>
#include <vector>

#include "exporter/database/read_modes.hpp"

namespace chladni {

/// Gives a database without points one, called "probe", where it is struck or off its lines of symmetry.
void ensure_a_port(Contents& contents);

/// Which body of revolution a mode belongs to, and its place among that body's modes.
struct ModeOwner {
  std::size_t body = 0;
  std::size_t own = 0;
};
std::vector<ModeOwner> mode_owners(const ModalDatabase& database);

/// The complex amplitude in pascals with which a mode rings at a listener, for a unit impulse on a unit
/// shape.
std::complex<double> ringing_pa(const ModalDatabase& database, std::size_t mode, std::size_t listener);

struct Beam {
  static constexpr std::size_t kAngles = 120;

  /// The far pressure over its largest, around two circles through that direction: from +z over the azimuth
  /// of the largest, and around the z axis from +x.
  std::array<float, kAngles> upright{};
  std::array<float, kAngles> level{};
  double index_db = 0;  ///< The largest over the mean, in the space that the body radiates into.
};

/// One for each mode; all zero where the directivity is not known.
std::vector<Beam> beams(const Contents& contents);

/// A weighted sum of a function's values.
struct WeightedSum {
  std::vector<std::size_t> places;
  std::vector<double> weights;

  [[nodiscard]] double of(const float* values) const;
};

/// For a plate's nodal values, at a point or the nearest on the plate. Sets the distance to that.
WeightedSum interpolation_at(const Surface& surface, Vec2 point, double& distance_m);

}  // namespace chladni
