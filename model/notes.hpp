// Note names. C4 is middle C, MIDI key 60.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/entry.hpp"

namespace chladni {

/// "A3", "c#4", "Bb2" or a MIDI number.
std::optional<int> parse_note(std::string_view text);

/// A MIDI number or a note name.
int read_note(const Entry& entry);

std::string note_name(int key);

}  // namespace chladni
