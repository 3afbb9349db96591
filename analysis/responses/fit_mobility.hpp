#pragma once

#include <vector>

#include "analysis/responses/port_mode.hpp"
#include "analysis/responses/transfers.hpp"

namespace chladni {

/// The modes that all the mobilities share, ascending. A few outside the band stand for the rest of the body.
std::vector<PortMode> fit_mobility(const Transfers& transfers);

}  // namespace chladni
