// The two steps from measured transfers to a body: its modes, and then their radiation.
#pragma once

#include <string>
#include <vector>

#include "analysis/fourier.hpp"
#include "model/measurement.hpp"

namespace chladni {

/// A mode of unit mass with a real shape at each point. Any sum of these is passive.
struct PortMode {
  double omega = 0;
  double loss_factor = 0;
  std::vector<double> shape;

  /// 1 / (omega^2 - at^2 + j loss_factor omega at)
  [[nodiscard]] Complex receptance(double at) const {
    const double real = omega * omega - at * at;
    const double imaginary = loss_factor * omega * at;
    return Complex(real, -imaginary) / (real * real + imaginary * imaginary);
  }
  /// For a unit shape.
  [[nodiscard]] Complex mobility(double at) const { return Complex(0, at) * receptance(at); }
};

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

/// The responses of a take to its force, up to where that has enough strength.
std::vector<ResponseSpectrum> spectra_of(const Take& take, std::vector<std::string>& warnings);

/// The modes that all the mobilities share, ascending. A few outside the band stand for the rest of the body.
std::vector<PortMode> fit_mobility(const Transfers& transfers);

/// Gives a database the kernels and the direct sound that make its measured pressures. Its first ports are
/// the points. The modes carry the long ringing, and a filter of 21 ms whatever they cannot.
void fit_radiator(const Transfers& transfers, ModalDatabase& database);

}  // namespace chladni
