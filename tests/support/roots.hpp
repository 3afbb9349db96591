#pragma once

#include <cmath>
#include <functional>
#include <stdexcept>

namespace chladni::test {

/// The first root above `from`, by stepping and halving. Throws if the function is NaN on the way.
inline double next_root(const std::function<double(double)>& function, double from, double step) {
  while (step > 1e-10) {
    const double product = function(from) * function(from + step);
    if (std::isnan(product)) throw std::domain_error("next_root: the function is NaN");
    if (product > 0) {
      from += step;
    } else {
      step /= 2;
    }
  }
  return from;
}

}  // namespace chladni::test
