#pragma once

#include <vector>

#include "body_modes.hpp"
#include "course.hpp"

namespace chladni {

/// The keys' strings, tightened so that each key sounds its pitch on this body: a bridge that yields like a
/// spring flattens a string, and one that yields like a mass sharpens it. `keys` are the rows of `body.keys`.
std::vector<Course> tune_on_body(const std::vector<PianoKey>& keys, const BodyModes& body,
                                 const CourseOptions& options);

}  // namespace chladni
