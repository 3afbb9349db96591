#pragma once

#include <string>
#include <vector>

#include "analysis/fourier.hpp"
#include "model/measurement.hpp"

namespace chladni {

struct Transfer {
  std::size_t from = 0;  ///< A point.
  std::size_t to = 0;    ///< A point or a listener.
  std::vector<Complex> values;
};

/// All of a measurement on one grid, with repeats averaged.
struct Transfers {
  std::size_t points = 0;
  std::vector<double> omegas;
  std::vector<Transfer> mobilities;
  std::vector<Transfer> pressures;
};

/// Over the band that all responses share. Throws InputError.
Transfers gather_transfers(const Measurement& measurement, std::vector<std::string>& warnings);

/// The responses of a take to its force, up to where that has enough strength.
std::vector<ResponseSpectrum> spectra_of(const Take& take, std::vector<std::string>& warnings);

}  // namespace chladni
