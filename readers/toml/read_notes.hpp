#pragma once

#include <utility>

#include "model/notes.hpp"
#include "readers/toml/entry.hpp"

namespace chladni {

/// A MIDI number or a note name.
int read_note(const Entry& entry);

/// `[low, high]`.
std::pair<int, int> read_note_range(const Entry& entry);

}  // namespace chladni
