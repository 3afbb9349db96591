// Arching, and the parts of a sound box, against closed forms.
#include <fmt/format.h>

#include <numbers>

#include "solver/joined/solve_assembly.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"

namespace chladni::test {
namespace {

using std::numbers::pi;

double nearest_hz(const Modes& modes, double hz) {
  return std::ranges::min(modes.frequency_hz, {}, [hz](double other) { return std::abs(other - hz); });
}

Modes solve_joined(const Model& model) {
  return solve_assembly(model.plate, *model.assembly, model.air, model.modes, Workers{2}).modes;
}

// Reissner's axisymmetric modes: rho h w^2 = D x^4 / a^4 + E h / R^2, where x meets the clamped edge's
// condition.
TEST_CASE("A clamped shallow spherical cap") {
  const double height_m = GENERATE(0.001, 0.004);
  const auto [radius_m, thickness_m, nu] = std::tuple(0.1, 0.0005, 0.3);
  const Modes modes =
      solve(plate(circle(radius_m, 96), "0.0005", "'clamped'",
                  fmt::format("arching = {}\n[modes]\ncount = 24", height_m) + isotropic(200e9, nu, 8000)));
  const double curvature = 2 * height_m / (radius_m * radius_m);
  const double stretching =
      12 * (1 + nu) * (1 + nu) * std::pow(radius_m * radius_m * curvature / thickness_m, 2);
  const auto edge = [stretching](double x) {
    return (std::cyl_bessel_j(0, x) +
            std::cyl_bessel_j(1, x) * std::cyl_bessel_i(0, x) / std::cyl_bessel_i(1, x)) *
               (std::pow(x, 4) - stretching) +
           4 * stretching * std::cyl_bessel_j(1, x) / x;
  };
  double root = 1;
  for (int mode = 0; mode < 2; ++mode) {
    root = next_root(edge, root + 0.1, 0.05);
    const double hz =
        std::sqrt(200e9 / 8000 *
                  (std::pow(root / radius_m, 4) * thickness_m * thickness_m / (12 * (1 - nu * nu)) +
                   curvature * curvature)) /
        (2 * pi);
    check_error("frequencies", 100 * (nearest_hz(modes, hz) / hz - 1), 1, "%");
  }
}

TEST_CASE("A free arched plate still has six rigid modes, and a hinged edge along its arch leaves none") {
  const std::string rest =
      "arching = [[0, 0, 0], [0.15, 0, 0.01], [0.3, 0, 0]]\n[modes]\ncount = 2" + isotropic(10e9, 0.3, 500);
  CHECK(solve(plate(rectangle(0.3, 0.2), "0.003", "'free'", rest)).rigid == 6);
  CHECK(solve(plate(rectangle(0.3, 0.2), "0.003", "['supported', 'free', 'free', 'free']", rest)).rigid == 0);
}

TEST_CASE("A stiff box has its standing waves and Helmholtz's resonance") {
  const std::string rest = "\n[modes]\ncount = 4" + isotropic(200e9, 0.3, 2000);
  const Modes closed =
      solve_joined(plate(rectangle(0.5, 0.3), "0.03", "'clamped'", "[box]\ndepth = 0.1" + rest));
  check_frequencies(closed, {343 / 1.0, 343 / 0.6, 343 / 2.0 * std::hypot(2, 1 / 0.3), 343 / 0.5}, 0.002);
  const Modes open =
      solve_joined(plate(rectangle(0.15, 0.15), "0.004", "'clamped'",
                         "holes = [" + circle(0.01, 48, {0.075, 0.075}) + "]\n[box]\ndepth = 0.12" + rest));
  CHECK(std::string(open.label(0)) == "air");
  check_frequencies(
      open, {343 / (2 * pi) * std::sqrt(pi * 1e-4 / (0.15 * 0.15 * 0.12 * (0.004 + pi / 2 * 0.01)))}, 0.02);
}

// A closed box adds a spring of rho c^2 / V on the displaced volume. A second, like plate doubles it when the
// two breathe, and feels none when they move together.
TEST_CASE("The air of a closed box stiffens the top, and a post joins it to the back") {
  const double bare_hz = pi * 1e-3 * std::sqrt(200e9 / (12 * 0.91 * 8000)) / 0.04;
  const double spring =
      1.204 * 343 * 343 / (0.04 * 0.2) * std::pow(4 * 0.04 / (pi * pi), 2) / (8 * 0.04 / 4) / (4 * pi * pi);
  const auto joined = [](const std::string& parts) {
    return solve_joined(
        plate(rectangle(0.2, 0.2), "0.001", "'supported'",
              "[box]\ndepth = 0.2\n" + parts + "\n[modes]\ncount = 2" + isotropic(200e9, 0.3, 8000)));
  };
  const std::string back = "[back]\nthickness = 0.001\nmaterial = 'm'\n";
  check_frequencies(joined(""), {std::sqrt(bare_hz * bare_hz + spring)}, 0.005);
  check_frequencies(joined(back), {bare_hz, std::sqrt(bare_hz * bare_hz + 2 * spring)}, 0.015);
  // The breathing mode is gone, and the next has a node under the post.
  check_frequencies(joined(back + "[[post]]\nat = [0.1, 0.1]\ndiameter = 0.004\nmaterial = "
                                  "'light'\n[materials.light]\ndensity = 50\nE = 200e9\nnu = 0.3"),
                    {bare_hz, 2.5 * bare_hz}, 0.015);
}

}  // namespace
}  // namespace chladni::test
