// Note names. C4 is middle C, MIDI key 60.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace chladni {

/// "A3", "c#4", "Bb2" or a MIDI number.
std::optional<int> parse_note(std::string_view text);

/// The nearest key of equal temperament at A4 = 440 Hz, and the cents by which a frequency lies above it.
std::pair<int, double> nearest_note(double frequency_hz);

std::string note_name(int key);

/// The nearest note, as in "C#4 +12".
std::string note_and_cents(double frequency_hz);

}  // namespace chladni
