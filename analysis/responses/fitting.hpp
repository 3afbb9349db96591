// The two steps from measured transfers to a body: its modes, and then their radiation.
#pragma once

#include "analysis/responses/port_mode.hpp"
#include "analysis/responses/transfers.hpp"

namespace chladni {

/// The modes that all the mobilities share, ascending. A few outside the band stand for the rest of the body.
std::vector<PortMode> fit_mobility(const Transfers& transfers);

/// Gives a database the kernels and the direct sound that make its measured pressures. Its first ports are
/// the points. The modes carry the long ringing, and a filter of 21 ms whatever they cannot.
void fit_radiator(const Transfers& transfers, ModalDatabase& database);

}  // namespace chladni
