#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "model/text.hpp"

namespace chladni {

/// Functions as bytes. Each is scaled to its own size and stored by its root, which keeps the small values by
/// which nodal lines are found.
class Packed {
 public:
  /// Values beyond a quantile of the sizes are clipped.
  void add(const std::vector<double>& values, double quantile = 1) {
    std::vector<double> sizes{1e-30};
    for (const double value : values) sizes.push_back(std::abs(value));
    const std::size_t rank = static_cast<std::size_t>(quantile * static_cast<double>(sizes.size() - 1));
    std::nth_element(sizes.begin(), sizes.begin() + static_cast<long>(rank), sizes.end());
    const double scale = scales_.emplace_back(std::max(sizes[rank], 1e-30));
    for (const double value : values)
      bytes_.push_back(static_cast<std::int8_t>(
          std::lround(std::copysign(127 * std::sqrt(std::min(1.0, std::abs(value) / scale)), value))));
  }

  [[nodiscard]] std::string json() const {
    return fmt::format(R"({{"bytes":"{}","scales":[{:.3g}]}})", base64_of(bytes_), fmt::join(scales_, ","));
  }

 private:
  std::vector<std::int8_t> bytes_;
  std::vector<double> scales_;
};

}  // namespace chladni
