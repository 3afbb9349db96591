#pragma once

#include <span>
#include <vector>

#include "analysis/recording/residual.hpp"

namespace chladni {

/// The bins around a few neighbouring poles, with those poles put back into them.
class Subband {
 public:
  /// It covers `covered`, and `present` are the poles that the residual has lost.
  Subband(const Residual& residual, std::span<const Pole> covered, std::span<const Pole> present);

  /// Moves the poles to their least squares, beside a constant for the skirts of all else, and returns what
  /// is left. In white noise that is the maximum of the likelihood.
  double fit(std::vector<Pole>& poles) const;

  [[nodiscard]] std::size_t bins() const { return bins_; }
  [[nodiscard]] bool holds(const Pole& pole) const;

 private:
  struct Projection;
  [[nodiscard]] Projection project(const std::vector<Pole>& poles) const;

  std::size_t length_ = 0;
  std::size_t first_ = 0;
  std::size_t bins_ = 0;
  std::vector<Complex> values_;  // [channel][bin]
};

}  // namespace chladni
