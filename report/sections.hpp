// The sections that a report and a comparison share. Each takes one database or two.
#pragma once

#include <vector>

#include "report/page.hpp"

namespace chladni {

/// Mobility, modal density, radiation efficiency, directivity and decay.
void add_curves(Page& page, const std::vector<const ModalBody*>& databases);

/// A few notes of each database's instrument, or a tap on the bare body. The notes share one scale, as do the
/// taps.
void add_sounds(Page& page, const std::vector<const ModalBody*>& databases);

}  // namespace chladni
