// Databases from what was recorded or measured.
#pragma once

#include <string>
#include <vector>

#include "analysis/recording/tone.hpp"
#include "model/measurement.hpp"

namespace chladni {

/// A body with the point "strike". The hardest strike on it gives the recording, with full scale at 1 Pa.
ModalDatabase recorded_body(const Tone& tone);

/// How well one response is met, at the peaks of the fitted one.
struct PathMatch {
  std::string from;
  std::string to;
  std::size_t peaks = 0;
  double median_db = 0;
  double worst_db = 0;
};

struct MeasuredBody {
  ModalDatabase database;
  std::vector<PathMatch> matches;
  std::vector<std::string> warnings;
};

/// A passive body that has the measured responses. Throws InputError.
MeasuredBody fitted_body(const Measurement& measurement);

/// A body with the tested modes, and points at their nodes along the axis in which those move most.
ModalDatabase tested_body(const TestedModes& modes);

}  // namespace chladni
