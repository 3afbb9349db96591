#pragma once

#include <catch2/catch.hpp>
#include <iostream>

namespace chladni::test {

/// Checks an error against its bound, and prints both for scripts/figures.
inline void check_error(const std::string& what, double error, double bound, const std::string& unit) {
  std::cout << "figure: " << Catch::getResultCapture().getCurrentTestName() << " | " << what << " | "
            << std::abs(error) << " | " << bound << " | " << unit << '\n';
  CHECK(std::abs(error) <= bound);
}

}  // namespace chladni::test
