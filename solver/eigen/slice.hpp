#pragma once

#include <Eigen/Core>

#include "solver/eigen/dense.hpp"
#include "solver/eigen/shifted_factor.hpp"

namespace chladni {

/// An interval of the spectrum, and how many eigenvalues lie below each of its ends.
struct Slice {
  double low = 0;
  double high = 0;
  Eigen::Index below_low = 0;
  Eigen::Index below_high = 0;

  [[nodiscard]] Eigen::Index count() const { return below_high - below_low; }
};

/// The eigenpairs of the slice that block Lanczos finds with a basis of at most `most_vectors`.
/// It can miss some: if the basis is too small, or an eigenvalue is repeated more often than the block is
/// wide.
Eigenpairs block_lanczos(const ShiftedFactor& factor, const Slice& slice, Eigen::Index most_vectors);

/// Adds the eigenpairs that `found` lacks, by Spectra's restarted Lanczos in the space orthogonal to it.
/// Throws std::runtime_error unless the slice ends up whole.
void complete_slice(const ShiftedFactor& factor, const Slice& slice, Eigenpairs& found);

}  // namespace chladni
