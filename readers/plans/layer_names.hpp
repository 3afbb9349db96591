#pragma once

#include "readers/drawings/drawing.hpp"

namespace chladni {

/// What a line is for, as far as the names of its layers and its stroke tell.
enum class Purpose { kUnknown, kBody, kHole, kPart, kNote, kAxis, kFrame };

/// By the innermost name that tells anything. A dashed line that is nothing else is a note.
Purpose purpose_of(const DrawnLine& line);

/// Whether such a line is no edge of anything.
inline bool is_auxiliary(Purpose purpose) { return purpose >= Purpose::kNote; }

}  // namespace chladni
