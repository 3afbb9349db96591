// What playback knows of a bell, a shell or a drum beyond its ports: enough to strike it anywhere and hear it
// from any side. Lengths are in the body's own frame, whose axis is z.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "chladni/meridian.hpp"

namespace chladni {

struct DrumHead {
  double z_m = 0;
  double radius_m = 0;
  double surface_density_kg_m2 = 0;
  double stretch_n_m3 = 0;  ///< The tension gained for a unit integral of the squared slope.
};

/// Wires that lie across the last head, along the x axis.
struct Snares {
  double mass_kg = 0;       ///< 0 for none.
  double pressure_n = 0;    ///< On the head at rest, all together.
  double frequency_hz = 0;  ///< Of a wire that swings clear of the head.
};

/// Each mode's shape is a function on the meridian times cos(harmonic * angle - phase).
struct Revolution {
  std::string name;                    ///< Empty for the only body of a database.
  std::array<double, 3> position_m{};  ///< Of its origin.
  double mass_kg = 0;
  double centroid_m = 0;          ///< The z of the centre of mass.
  double inertia_kg_m2 = 0;       ///< About a diameter through that centre.
  double contact_modulus_pa = 0;  ///< E / (1 - nu^2) of a solid's surface.
  double air_density_kg_m3 = 1.204;
  double sound_speed_m_s = 343;
  Meridian meridian;

  std::vector<int> mode;  ///< Its modes' places among the database's elastic ones, ascending.
  std::vector<int> harmonic;
  std::vector<int> circles;  ///< Nodal circles; -1 where they were not counted.
  std::vector<double> phase_rad;
  std::vector<float> shape;  ///< [mode][sample], along the outward normal, 1/sqrt(kg).
  /// [mode][polar angle][real, imaginary], for angles evenly from +z to -z. Far away, the pressure is this
  /// times cos(harmonic * azimuth - phase) q'' exp(-j k r) / r, with r from the middle of the axis.
  std::vector<float> directivity;
  std::size_t polar_angles = 0;

  std::vector<DrumHead> heads;  ///< The top one first; none for a solid.
  std::vector<float> slope;     ///< [mode][head]: the integral of the shape's squared slope, 1/kg.
  Snares snares;

  [[nodiscard]] std::span<const float> shape_of(std::size_t own_mode) const {
    return std::span<const float>(shape).subspan(own_mode * meridian.samples(), meridian.samples());
  }
};

}  // namespace chladni
