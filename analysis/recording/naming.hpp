// Recognising a string's series and a bell's chord among partials. With `insist`, the best match is taken
// even where it leaves strong partials unexplained.
#pragma once

#include <optional>
#include <vector>

#include "analysis/recording/tone.hpp"

namespace chladni {

/// Numbers and labels the partials, if they are a string's.
std::optional<StringLaw> name_string_partials(std::vector<HeardPartial>& partials, bool insist);

/// Labels the partials, if they are a bell's. Without shapes, the names rest on ratios and levels alone.
bool name_bell_partials(std::vector<HeardPartial>& partials, bool insist);

}  // namespace chladni
