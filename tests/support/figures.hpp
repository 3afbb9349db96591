// Checks that print their error for scripts/figures. Each fails on a NaN, and on nothing to compare.
#pragma once

#include <catch2/catch.hpp>
#include <cmath>
#include <iostream>
#include <limits>
#include <span>

namespace chladni::test {

/// The larger of two values, or NaN if either is. std::max drops a NaN that comes second.
inline double larger(double first, double second) {
  return std::isnan(second) ? second : std::max(first, second);
}

/// The largest magnitude. It is NaN, which is within no bound, if any value is NaN or there are none.
template <std::ranges::range Values>
double largest_magnitude(const Values& values) {
  double largest = std::ranges::empty(values) ? std::numeric_limits<double>::quiet_NaN() : 0;
  for (const auto& value : values) largest = larger(largest, std::abs(value));
  return largest;
}

/// Checks an error against its bound, and prints both.
inline void check_error(const std::string& what, double error, double bound, const std::string& unit) {
  std::cout << "figure: " << Catch::getResultCapture().getCurrentTestName() << " | " << what << " | "
            << std::abs(error) << " | " << bound << " | " << unit << '\n';
  CHECK(std::abs(error) <= bound);
}

/// The error as a share of the expected value, or of `least` if that is larger. To hold it within e is to
/// ask for Approx(expected).epsilon(e).margin(e * least).
inline double relative_error(double found, double expected, double least = 0) {
  return (found - expected) / larger(std::abs(expected), least);
}

/// One value, whose relative_error must be within the tolerance.
inline void check_relative(const std::string& what, double found, double expected, double tolerance,
                           double least = 0) {
  CAPTURE(found, expected);
  check_error(what, 100 * relative_error(found, expected, least), 100 * tolerance, "%");
}

/// The first values found, each within a share of `scale` times its expected value.
inline void check_close(const std::string& what, std::span<const double> found,
                        std::span<const double> expected, double tolerance, double scale = 1) {
  REQUIRE(found.size() >= expected.size());
  std::vector<double> errors_percent;
  for (std::size_t i = 0; i < expected.size(); ++i)
    errors_percent.push_back(100 * (found[i] / (scale * expected[i]) - 1));
  CAPTURE(errors_percent);
  check_error(what, largest_magnitude(errors_percent), 100 * tolerance, "%");
}

}  // namespace chladni::test
