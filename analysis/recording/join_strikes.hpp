#pragma once

#include <vector>

#include "analysis/recording/tone.hpp"

namespace chladni {

/// Whether it has more partials of a string than chance would give another source.
bool has_long_series(const Tone& tone);

/// Whether two strikes are of one thing, and not two notes of an instrument.
bool is_same_source(const Tone& first, const Tone& second);

/// The partials of all the strikes, without labels. One that several of them hold is taken from the one that
/// shows it best, and from the first unless another is clearly better.
std::vector<HeardPartial> join_partials(const std::vector<Tone>& strikes);

}  // namespace chladni
