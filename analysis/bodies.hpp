// Databases from what was recorded or measured.
#pragma once

#include <string>
#include <vector>

#include "analysis/recording/tone.hpp"
#include "model/measurement.hpp"
#include "model/undetermined.hpp"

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

/// By how much a response's channel lagged the force's. It was removed before fitting.
struct ChannelDelay {
  std::string from;
  std::string to;
  double delay_s = 0;
  bool is_given = false;  ///< By the user.
};

/// What fitting responses finds besides the body.
struct ResponseFindings {
  std::vector<PathMatch> matches;
  std::vector<ChannelDelay> delays;
  /// For each mode, where only the peaks are known: its height against the highest.
  std::vector<double> peak_levels_db;
};

struct MeasuredBody {
  ModalDatabase database;
  ResponseFindings findings;
  std::vector<std::string> warnings;
  Undetermined undetermined{};
};

/// A passive body that has the measured responses or, if they determine none, one that only rings at their
/// resonances. Throws InputError.
MeasuredBody fitted_body(const Measurement& measurement);

/// One that rings at the modes of a list. Throws InputError.
MeasuredBody listed_body(const Measurement& measurement);

/// A body with the tested modes, and points at their nodes along the axis in which those move most.
ModalDatabase tested_body(const TestedModes& modes);

}  // namespace chladni
