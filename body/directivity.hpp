#pragma once

#include <complex>
#include <vector>

namespace chladni {

/// Far away, a mode's pressure is its value here times q'' exp(-j k r) / r, with r from the origin.
struct Directivity {
  std::vector<double> polar_deg;            ///< From +z, evenly: to 90 in a baffle, and to 180 in free air.
  std::vector<double> azimuth_deg;          ///< From +x towards +y.
  std::vector<std::complex<float>> values;  ///< [mode][polar][azimuth]
};

}  // namespace chladni
