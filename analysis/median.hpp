#pragma once

#include <algorithm>
#include <vector>

namespace chladni {

/// 0 for no values.
inline double median(std::vector<double> values) {
  if (values.empty()) return 0;
  const std::vector<double>::iterator middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace chladni
