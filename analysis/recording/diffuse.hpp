#pragma once

#include "analysis/recording/lines.hpp"

namespace chladni {

/// Seeded poles that sound like what the partials in `groups` lack of a strike: their own swelling, the knock
/// of the blow, the modes that lie too close to part, and the room. `found` are all the fitted poles but the
/// knock's.
std::vector<Pole> imitate_rest(const Recording& recording, const Strike& strike,
                               const std::vector<Pole>& found, const std::vector<LineGroup>& groups);

}  // namespace chladni
