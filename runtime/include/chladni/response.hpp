// Frequency responses of the bare body to a unit force, as sums over its computed modes.
// The time factor is exp(+j w t).
#pragma once

#include <complex>
#include <cstddef>

#include "chladni/database.hpp"

namespace chladni {

/// The velocity at one port for a force at another, m/s/N.
std::complex<double> mobility(const ModalDatabase& database, std::size_t from, std::size_t to,
                              double frequency_hz);

/// The pressure at a listener for a force at a port, Pa/N. Valid up to `kHighestRadiatedHz`.
std::complex<double> pressure_response(const ModalDatabase& database, std::size_t from, std::size_t listener,
                                       double frequency_hz);

/// The pressure at a listener for a unit acceleration of one mode of a set.
std::complex<double> mode_radiation(const ModalDatabase& database, const ModeSet& modes, std::size_t mode,
                                    std::size_t listener, double frequency_hz);

/// After a unit impulse on a unit shape, and once its kernel has passed, a mode sounds at a listener as
/// Re(this * exp(pole * t)), with t from the listener's delay.
std::complex<double> ringing_pressure(const ModalDatabase& database, const ModeSet& modes, std::size_t mode,
                                      std::size_t listener);

/// -decay + j * angular frequency, of a mode's free ringing.
std::complex<double> pole_of(double frequency_hz, double loss_factor);

}  // namespace chladni
