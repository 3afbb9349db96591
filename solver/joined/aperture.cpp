#include "solver/joined/joined_parts.hpp"

namespace chladni {

double conductivity_m(const Polyline& hole) {
  const double product_m2 = std::abs(signed_area(hole)) / pi;  // Of the two half axes.
  const auto eccentricity = [=](double major_m) {
    return std::sqrt(std::max(0.0, 1 - std::pow(product_m2 / (major_m * major_m), 2)));
  };
  const double around_m = perimeter(hole);
  double low_m = std::sqrt(product_m2);
  double high_m = std::max(low_m, around_m / 4);
  for (int step = 0; step < 40; ++step) {
    const double major_m = (low_m + high_m) / 2;
    (4 * major_m * std::comp_ellint_2(eccentricity(major_m)) < around_m ? low_m : high_m) = major_m;
  }
  return pi * low_m / std::comp_ellint_1(std::min(eccentricity(low_m), 1 - 1e-12));
}

}  // namespace chladni
