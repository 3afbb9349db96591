// Arching, and the parts of a sound box, against closed forms.
#include <fmt/format.h>

#include <numbers>

#include "solver/joined/solve_assembly.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"

namespace chladni::test {
namespace {

using std::numbers::pi;

// Throws if any frequency is a NaN, which a search would pass over.
double nearest_hz(const Modes& modes, double hz) {
  if (std::ranges::any_of(modes.frequency_hz, [](double own) { return std::isnan(own); }))
    throw std::domain_error("a frequency is not a number");
  return std::ranges::min(modes.frequency_hz, {}, [hz](double other) { return std::abs(other - hz); });
}

double cents_between(double hz, double other_hz) { return 1200 * std::abs(std::log2(hz / other_hz)); }

Modes solve_joined(const Model& model) {
  return solve_assembly(plate_of(model), *model.drawn<PlateModel>().assembly, model.air, model.modes,
                        Workers{2})
      .modes;
}

TEST_CASE("The search for the nearest mode fails on a NaN") {
  Modes modes;
  modes.frequency_hz = {100, 200, 300};
  CHECK(nearest_hz(modes, 210) == 200);
  modes.frequency_hz[GENERATE(0, 1, 2)] = NAN;
  CHECK_THROWS_AS(nearest_hz(modes, 210), std::domain_error);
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

// The plate's mode sin(m pi x / a) sin(n pi y / b) is a sum of the box's cosines. Each with the wavenumber K
// loads it with the mass density coth(q depth) / q for each area, where q^2 = K^2 - k^2.
double over_a_box_hz(int m, int n) {
  const auto [a, b, depth_m, mass_kg_m2] = std::tuple(0.3, 0.2, 0.1, 0.5);
  const auto share = [](int sine, int cosine) {
    return (sine + cosine) % 2 == 0
               ? 0
               : (cosine == 0 ? 2 : 4) * std::pow(2 * sine / (pi * (sine * sine - cosine * cosine)), 2);
  };
  const double bare_hz =
      pi / 2 * 0.001 * std::sqrt(1e10 / (12 * 0.91 * 500)) * (m * m / (a * a) + n * n / (b * b));
  double hz = bare_hz;
  for (int round = 0; round < 10; ++round) {
    double added_kg_m2 = 0;
    for (int i = 0; i < 40; ++i) {
      for (int j = 0; j < 40; ++j) {
        if (share(m, i) * share(n, j) == 0) continue;
        const double q = pi * std::sqrt(i * i / (a * a) + j * j / (b * b) - std::pow(2 * hz / 343, 2));
        added_kg_m2 += share(m, i) * share(n, j) * 1.204 / (q * std::tanh(q * depth_m));
      }
    }
    hz = bare_hz / std::sqrt(1 + added_kg_m2 / mass_kg_m2);
  }
  return hz;
}

TEST_CASE("The error of a light top on a box includes the air's modes that are left out") {
  const Modes modes =
      solve_joined(plate(rectangle(0.3, 0.2), "0.001", "'supported'",
                         "[box]\ndepth = 0.1\n[modes]\ncount = 6" + isotropic(1e10, 0.3, 500)));
  for (const int n : {1, 2}) {
    const double exact_hz = over_a_box_hz(2, n);
    // Mass that is left out can only raise a mode.
    const std::size_t mode =
        std::ranges::lower_bound(modes.frequency_hz, exact_hz) - modes.frequency_hz.begin();
    REQUIRE(mode < modes.size());
    check_error("estimate against the error from the exact cavity",
                100 * (modes.error_cents[mode] / cents_between(modes.frequency_hz[mode], exact_hz) - 1), 10,
                "%");
  }
}

TEST_CASE("The error of a plate with a bridge or a post includes its modes that are left out") {
  const std::string fitting = GENERATE(
      "[standing_bridge]\nfeet = [[0.08, 0.07], [0.12, 0.08]]\nheight = 0.03\nspread = 0.03\nmass = "
      "0.03\nrocking = 3000\n",
      "[box]\ndepth = 0.1\n[[post]]\nat = [0.11, 0.07]\ndiameter = 0.006\n[air]\ndensity = 0.1\n");
  const auto joined = [&](int count) {
    return solve_joined(plate(
        rectangle(0.3, 0.2), "0.002", "'supported'",
        fmt::format("{}[modes]\naccuracy = 30\ncount = {}", fitting, count) + isotropic(1e10, 0.3, 1000)));
  };
  const Modes modes = joined(6);
  const Modes richer = joined(200);
  double errors = 0;
  double estimates = 0;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    const double error = cents_between(modes.frequency_hz[i], richer.frequency_hz[i]);
    CHECK(error <= 2 * modes.error_cents[i]);
    check_error("true error", error == 0 ? 0 : error / modes.error_cents[i], 2, "times its estimate");
    errors += error;
    estimates += modes.error_cents[i];
  }
  CHECK(estimates < 4 * errors);
}

// A rectangular box has its standing waves at c / 2 sqrt((i / a)^2 + (j / b)^2).
TEST_CASE("A joined box claims no count, and has every air mode up to where it says") {
  const auto [length_m, width_m, depth_m, band_hz, says_missing] =
      GENERATE(table<double, double, double, double, bool>(
          {{0.5, 0.31, 0.04, 2950, false}, {0.5, 0.31, 0.1, 2000, true}, {1.2, 0.11, 0.04, 3000, true}}));
  const Modes modes = solve_joined(
      plate(rectangle(length_m, width_m), "0.03", "'clamped'",
            fmt::format("[box]\ndepth = {}\n[modes]\naccuracy = 100\nup_to = {}", depth_m, band_hz) +
                isotropic(1e13, 0.3, 2000)));
  CHECK(modes.counted == 0);
  CHECK(modes.counted_below_hz == 0);
  REQUIRE(modes.caveats.size() == 2);
  const std::string& caveat = modes.caveats.back();
  CAPTURE(caveat);
  CHECK((caveat.find("missing") != std::string::npos) == says_missing);
  const double complete_hz = std::min(band_hz, std::stod(caveat.substr(caveat.find_first_of("123456789"))));
  std::vector<double> exact;
  for (int i = 1; i < 40 * 40 * 2; ++i) {
    const std::div_t plan = std::div(i % 1600, 40);
    const double hz =
        343.0 / 2 * std::hypot(plan.quot / length_m, plan.rem / width_m, i < 1600 ? 0 : 1 / depth_m);
    if (hz < 0.98 * complete_hz) exact.push_back(hz);
  }
  std::ranges::sort(exact);
  CHECK(exact.size() > (says_missing ? 10 : 40));
  check_frequencies(modes, exact, 0.02);
}

}  // namespace
}  // namespace chladni::test
