#pragma once

#include "solver/eigen/dense.hpp"
#include "solver/eigen/shifted_factor.hpp"
#include "solver/matrices.hpp"

namespace chladni {

/// The residual at which a pair has converged, relative to its eigenvalue in the shifted inverse. The error
/// of an eigenvalue goes as its square.
inline constexpr double kResidualTolerance = 1e-6;

/// An interval of the spectrum, and how many eigenvalues lie below each of its ends.
struct Slice {
  double low = 0;
  double high = 0;
  Index below_low = 0;
  Index below_high = 0;

  [[nodiscard]] Index count() const { return below_high - below_low; }
  [[nodiscard]] bool holds(double value) const { return value >= low && value < high; }
};

/// The eigenpairs of the slice that block Lanczos finds. It can miss some: if its basis fills up, or an
/// eigenvalue is repeated more often than the block is wide.
Eigenpairs block_lanczos(const ShiftedFactor& factor, const Slice& slice);

/// Adds the eigenpairs that `found` lacks, by Spectra's restarted Lanczos in the space orthogonal to it.
/// Throws std::runtime_error unless the slice ends up whole.
void spectra_lanczos(const ShiftedFactor& factor, const Slice& slice, Eigenpairs& found);

}  // namespace chladni
