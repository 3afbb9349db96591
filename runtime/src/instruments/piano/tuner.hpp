#pragma once

#include "dsp/body_modes.hpp"
#include "strings/course.hpp"

namespace chladni {

/// Tightens or slackens the strings so that each key sounds its pitch on this body: a bridge that yields like
/// a spring flattens a string, and one that yields like a mass sharpens it. The courses are the rows of
/// `body.keys`. Warns of keys that are out of its reach.
void tune_on_body(const BodyModes& body, const CourseOptions& options, std::vector<Course>& courses,
                  std::vector<std::string>& warnings);

}  // namespace chladni
