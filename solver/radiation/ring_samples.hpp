#pragma once

#include <cstddef>

namespace chladni {

inline constexpr std::size_t kRingLanes = 8;

/// With R^2 = gap_squared + spread * chords[i], writes four arrays of `count` values one after another: the
/// real and imaginary parts of exp(-j k R) / R, and of (1 + j k R) exp(-j k R) / R^3. `count` is a multiple
/// of kRingLanes.
void sample_ring(double k, double gap_squared, double spread, const double* chords, std::size_t count,
                 double* out);

}  // namespace chladni
