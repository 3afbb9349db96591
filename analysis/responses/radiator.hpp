#pragma once

#include "analysis/responses/transfers.hpp"

namespace chladni {

/// Gives a database the kernels and the direct sound that make its measured pressures. Its first ports are
/// the points. The modes carry the long ringing, and a filter of 20 ms whatever they cannot.
void fit_radiator(const Transfers& transfers, ModalDatabase& database);

}  // namespace chladni
