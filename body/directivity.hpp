#pragma once

#include <complex>
#include <vector>

#include "body/shapes.hpp"

namespace chladni {

/// Far away, a mode's pressure is its value here times q'' exp(-j k r) / r, with r from the origin.
struct Directivity {
  std::vector<double> polar_deg;            ///< From +z, evenly: to 90 in a baffle, and to 180 in free air.
  std::vector<double> azimuth_deg;          ///< From +x towards +y.
  std::vector<std::complex<float>> values;  ///< [mode][polar][azimuth]

  /// The datasets /radiation/directivity, polar_angle and azimuth, which a reader requires.
  void transfer(Archive& archive, std::size_t modes);
  /// One for each mode; none if there are no values.
  [[nodiscard]] std::vector<Beam> beams() const;
};

}  // namespace chladni
