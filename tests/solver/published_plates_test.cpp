// Plates against published values, measurements and 3D solids, all at default settings.
#include <fmt/format.h>

#include <numbers>
#include <unsupported/Eigen/KroneckerProduct>

#include "readers/tables/table.hpp"
#include "readers/toml/read_model.hpp"
#include "solver/eigen/dense.hpp"
#include "solver/element_space.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"

namespace chladni::test {
namespace {

// Leissa's parameter is w a^2 sqrt(density h / D). Here a is 1 m, on a millimetre of steel.
void check_leissa(const std::string& outline, const std::string& edge, std::size_t rigid,
                  const std::vector<double>& expected) {
  const Modes modes =
      solve(plate(outline, "0.001", edge,
                  fmt::format("[modes]\ncount = {}", expected.size()) + isotropic(200e9, 0.3, 8000)));
  CHECK(modes.rigid == rigid);
  CHECK(modes.size() == rigid + expected.size());
  check_frequencies(modes, expected, 0.005,
                    0.001 * std::sqrt(200e9 / (12 * 0.91 * 8000)) / (2 * std::numbers::pi));
}

void check_against_solid(const std::string& name, double tolerance_to_100, double tolerance_beyond) {
  const Table table(source_file("tests/reference/" + name + ".csv"));
  std::vector<double> expected;
  for (std::size_t row = 0; row < table.rows(); ++row)
    expected.push_back(table.value(row, {1, Dimension::kFrequency, 1}));
  const Modes modes = solve(read_model(source_file("tests/reference/" + name + ".toml")));
  check_frequencies(modes, {expected.begin(), expected.begin() + std::min(100L, std::ssize(expected))},
                    tolerance_to_100);
  check_frequencies(modes, expected, tolerance_beyond);
}

TEST_CASE("Leissa's square plates") {
  check_leissa(rectangle(1, 1), "'clamped'", 0, {35.985, 73.394, 73.394, 108.22, 131.58, 132.20});
  check_leissa(rectangle(1, 1), "'free'", 6,
               {13.468, 19.596, 24.270, 34.801, 34.801, 61.093, 61.093, 63.686});
  check_leissa(rectangle(1, 1), "['clamped', 'free', 'free', 'free']", 0,
               {3.4710, 8.5063, 21.285, 27.199, 30.955});
}

TEST_CASE("Leissa's circular plates") {
  check_leissa(circle(1, 96), "'clamped'", 0,
               {10.2158, 21.2604, 21.2604, 34.8770, 34.8770, 39.7711, 51.0300, 51.0300});
  check_leissa(circle(1, 720), "'free'", 6,
               {5.358, 5.358, 9.003, 12.439, 12.439, 20.475, 20.475, 21.835, 21.835});
}

// Upper bounds on Leissa's parameter for a thin clamped rhombus of 45 degrees, by the Ritz method with
// (1 - x^2)^2 P_i(x) along each side.
std::vector<double> rhombus_by_ritz() {
  constexpr int kTerms = 14;
  constexpr double kStep = 1e-4;
  const QuadratureRule rule = gauss_rule(kTerms + 6);
  // [derivative](point, term), times the root of the point's weight, on a side of length 1.
  std::array<Eigen::MatrixXd, 3> basis;
  basis.fill(Eigen::MatrixXd(rule.points.size(), kTerms));
  for (int i = 0; i < kTerms; ++i) {
    for (Eigen::Index q = 0; q < std::ssize(rule.points); ++q) {
      const auto value = [&](double offset) {
        const double x = 2 * (rule.points[q] + offset) - 1;
        return std::sqrt(rule.weights[q]) * std::pow(1 - x * x, 2) * std::legendre(i, x);
      };
      basis[0](q, i) = value(0);
      basis[1](q, i) = (value(kStep) - value(-kStep)) / (2 * kStep);
      basis[2](q, i) = (value(kStep) - 2 * value(0) + value(-kStep)) / (kStep * kStep);
    }
  }
  // On a clamped plate the energy is that of the Laplacian, which here is 2 (w_ss - sqrt(2) w_st + w_tt).
  const auto product = [&](int s, int t) -> Eigen::MatrixXd {
    return Eigen::kroneckerProduct(basis[s], basis[t]);
  };
  const Eigen::MatrixXd laplacian = 2 * (product(2, 0) - std::sqrt(2) * product(1, 1) + product(0, 2));
  const Eigenpairs mass = symmetric_eigenpairs(product(0, 0).transpose() * product(0, 0));
  const Eigen::MatrixXd strain =
      laplacian * mass.vectors * mass.values.cwiseSqrt().cwiseInverse().asDiagonal();
  const Eigen::VectorXd roots = symmetric_eigenpairs(strain.transpose() * strain).values.cwiseSqrt();
  return {roots.data(), roots.data() + 6};
}

TEST_CASE("NAFEMS FV15, the clamped rhombus") {
  const std::string outline = "[[0, 0], [10, 0], [17.0710678, 7.0710678], [7.0710678, 7.0710678]]";
  const Modes modes =
      solve(plate(outline, "0.05", "'clamped'", "[modes]\ncount = 6" + isotropic(200e9, 0.3, 8000)));
  const std::vector<double> published{7.938, 12.835, 17.941, 19.133, 24.009, 27.922};
  const std::vector<double> bounds = rhombus_by_ritz();
  const double scale = 0.05 * std::sqrt(200e9 / (12 * 0.91 * 8000)) / (200 * std::numbers::pi);
  check_frequencies(modes, {published[0], published[1]}, 0.005);
  check_frequencies(modes, bounds, 0.002, scale);
  // The other four published values are not converged: they lie above upper bounds, the last three by over
  // 1%.
  for (std::size_t i = 2; i < 6; ++i) CHECK(published[i] > (i == 2 ? 1.004 : 1.01) * scale * bounds[i]);
}

TEST_CASE("A bare spruce board matches its 3D solid") { check_against_solid("bare-board", 0.005, 0.005); }
TEST_CASE("A ribbed board matches its 3D solid") { check_against_solid("ribbed-board", 0.01, 0.02); }
TEST_CASE("An arched plate with a bar matches its 3D solid") {
  check_against_solid("arched-plate", 0.03, 0.03);
}

// Measured by Badiane et al., "Data-driven characterization of spruce tonewood plates", with their fitted
// constants.
TEST_CASE("Free spruce plates ring at their measured frequencies") {
  struct Specimen {
    double length, width, thickness, density, along, across, through, g_lr, g_rt, g_lt, nu_lr, nu_rt, nu_lt;
    std::vector<double> peaks_hz;
  };
  for (const Specimen& s : std::vector<Specimen>{
           {0.58, 0.213, 0.0048, 397, 9650, 783, 346, 513, 28.4, 701, 0.444, 0.618, 0.408, {47, 70.5, 121}},
           {0.58, 0.213, 0.0048, 420, 11300, 1620, 462, 742, 30.8, 522, 0.362, 0.615, 0.523, {55, 76.5, 133}},
           {0.58, 0.217, 0.0049, 416, 10700, 976, 443, 682, 21.5, 615, 0.317, 0.529, 0.62, {51.5, 76, 127.5}},
           {0.581,
            0.218,
            0.005,
            429,
            12100,
            999,
            348,
            798,
            22.2,
            534,
            0.471,
            0.583,
            0.513,
            {56.5, 81, 140.5}}}) {
    const std::string material = fmt::format(
        "[modes]\ncount = 3\n[materials.m]\ndensity = {}\nE_L = {}e6\nE_R = {}e6\nE_T = {}e6\nG_LR = "
        "{}e6\nG_RT = {}e6\n"
        "G_LT = {}e6\nnu_LR = {}\nnu_RT = {}\nnu_LT = {}\n",
        s.density, s.along, s.across, s.through, s.g_lr, s.g_rt, s.g_lt, s.nu_lr, s.nu_rt, s.nu_lt);
    check_frequencies(
        solve(plate(rectangle(s.length, s.width), std::to_string(s.thickness), "'free'", material)),
        s.peaks_hz, 0.04);
  }
}

}  // namespace
}  // namespace chladni::test
