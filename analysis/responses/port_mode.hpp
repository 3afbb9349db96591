#pragma once

#include <vector>

#include "analysis/fourier.hpp"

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

}  // namespace chladni
