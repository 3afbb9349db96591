// The contact solver of hammers, sticks, clappers, thumbs, frets and snares.
//
// Two things would overlap by `free` at the next sample, and a force f between them takes compliance * f off
// that. So f = law(free - compliance * f). Every law here rises and is convex, and then Newton's method
// closes in on the only root from below after its first step, however stiff the contact. A residual of the
// other sign is only rounding, and is ignored.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <limits>

namespace chladni {

template <typename Real>
struct Reaction {
  Real force_n = 0;
  Real stiffness_n_m = 0;  ///< Its slope over the overlap.
};

/// The forces of independent contacts, side by side. `law(contact, overlap_m)` gives a Reaction.
template <typename Real, std::size_t kCount, typename Law>
std::array<Real, kCount> solve_contacts(const std::array<Real, kCount>& free_m,
                                        const std::array<Real, kCount>& compliance_m_n, int most_steps,
                                        Law law) {
  constexpr Real kTolerance = static_cast<Real>(1e-5);  // The step after it squares that.
  std::array<Real, kCount> forces_n{};
  for (int step = 0, unsettled = 1; unsettled > 0 && step < most_steps; ++step) {
    const Real least_n = step == 0 ? std::numeric_limits<Real>::lowest() : 0;
    unsettled = 0;
#pragma GCC unroll 1  // A loop that is unrolled first is no longer vectorised.
    for (std::size_t i = 0; i < kCount; ++i) {
      assert(!(compliance_m_n[i] < 0));
      const Reaction<Real> reaction = law(i, free_m[i] - compliance_m_n[i] * forces_n[i]);
      const Real residual_n = std::max(least_n, reaction.force_n - forces_n[i]);
      forces_n[i] += residual_n / (1 + compliance_m_n[i] * reaction.stiffness_n_m);
      unsettled += std::abs(residual_n) > kTolerance * std::abs(forces_n[i]) ? 1 : 0;
    }
  }
  return forces_n;
}

}  // namespace chladni
