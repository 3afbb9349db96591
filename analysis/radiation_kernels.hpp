// Radiation kernels for bodies whose geometry is not known.
#pragma once

#include <complex>

#include "chladni/database.hpp"

namespace chladni {

/// Gives a mode two neighbouring taps from `tap` on, and takes out of the direct sound the click that its
/// acceleration would add. The kernels and the direct sound must have their sizes.
void set_ringing_taps(ModalDatabase& database, ModeSet& modes, std::size_t mode, std::size_t listener,
                      std::size_t tap, double first, double second);

/// The same, so that `ringing_pressure` is as given.
void set_ringing(ModalDatabase& database, ModeSet& modes, std::size_t mode, std::size_t listener,
                 std::complex<double> ringing);

/// Gives a body without listeners one, "pickup", who hears the mean acceleration of its points as a small
/// piston's.
void add_pickup(ModalDatabase& database, std::size_t points);

}  // namespace chladni
