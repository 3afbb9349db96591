#pragma once

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "design/fit/unknowns.hpp"
#include "design/matching.hpp"
#include "solver/workers.hpp"

namespace chladni {

struct FittedValue {
  std::string name;
  double start = 0;
  double value = 0;
  std::optional<double> deviation;  ///< One standard deviation in the value's unit, for a material.
  bool determined = true;
  bool at_bound = false;
};

struct FittedTarget {
  Target target;
  std::optional<std::size_t> mode;  ///< Empty for a stray peak.
  std::string label;
  double frequency_hz = 0;
  double miss_cents = 0;
};

struct Fit {
  ModelText text;
  std::vector<FittedValue> values;
  std::vector<FittedTarget> targets;  ///< From a fresh solve of `text`.
  std::vector<std::pair<std::size_t, double>>
      unobserved;  ///< The modes below the last match that have no target, and their Hz.
  std::vector<std::string> warnings;
};

/// Throws InputError for a target whose mode does not exist.
Fit fit(const Unknowns& unknowns, const Targets& targets, const Workers& workers);

void print_fit(const Fit& fit, std::ostream& out);
void print_fit_json(const Fit& fit, std::ostream& out);

}  // namespace chladni
