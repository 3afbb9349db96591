// The checks that a database's parts are validated with.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>

#include "chladni/error.hpp"

namespace chladni {

inline void require(bool condition, const std::string& complaint) {
  if (!condition) throw InputError(complaint);
}

inline void require_rate(double rate_hz) {
  require(rate_hz >= 8000 && rate_hz <= 384000, "the sample rate must be from 8000 to 384000 Hz");
}

template <typename Values = std::initializer_list<double>>
bool all_within(const Values& values, double lowest, double highest) {
  return std::ranges::all_of(values, [=](double value) { return value >= lowest && value <= highest; });
}

}  // namespace chladni
