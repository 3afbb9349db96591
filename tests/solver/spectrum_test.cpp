#include <catch2/catch.hpp>
#include <numbers>

#include "solver/eigen/spectrum.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"

namespace chladni::test {
namespace {

// Separate chains of unit masses and springs with free ends, whose eigenvalues are 4 sin^2(k pi / 2 n).
CellMatrix chains(int copies, int length) {
  CellMatrix matrix{static_cast<std::size_t>(copies) * length, {}};
  for (int i = 0; i < copies * length; ++i) {
    if ((i + 1) % length != 0) matrix.cells.push_back({{i, i + 1}, {1, -1, 1}});
  }
  return matrix;
}

double chain_value(double k, int length) {
  return std::pow(2 * std::sin(k * std::numbers::pi / (2 * length)), 2);
}

void check_chains(int copies, int length, int distinct) {
  const CellMatrix matrix = chains(copies, length);
  const Workers workers{2};
  Spectrum spectrum(matrix, workers);
  const double bound = chain_value(distinct - 0.4142, length);
  REQUIRE(spectrum.count_below(bound) == copies * distinct);
  Eigen::VectorXd values = Eigen::VectorXd::Constant(spectrum.count_below(bound), -1);
  Eigen::MatrixXd vectors(matrix.size, values.size());
  spectrum.solve_below(bound, [&](Eigen::Index first, const Eigenpairs& pairs) {
    values.segment(first, pairs.values.size()) = pairs.values;
    vectors.middleCols(first, pairs.values.size()) = pairs.vectors;
  });
  for (int i = 0; i < values.size(); ++i)
    CHECK(values[i] == Approx(chain_value(std::floor(1.0 * i / copies), length)).epsilon(1e-8).margin(1e-12));
  const Eigen::MatrixXd overlaps = vectors.transpose() * vectors;
  CHECK(overlaps.isIdentity(1e-4));
}

TEST_CASE("Slices together hold every eigenvalue once") { check_chains(1, 3001, 400); }
TEST_CASE("Eigenvalues repeated more often than the block is wide all survive") { check_chains(21, 101, 4); }
TEST_CASE("A matrix smaller than the Krylov basis is solved") { check_chains(1, 41, 12); }

TEST_CASE("A count may end between the twins of a pair") {
  for (const int count : {2, 3, 5}) {
    const Modes modes = solve(plate(rectangle(1, 1), "0.002", "'supported'",
                                    "[modes]\ncount = " + std::to_string(count) + isotropic(1e11, 0, 4000)));
    std::vector<double> expected{2, 5, 5, 8, 10};
    expected.resize(count);
    CHECK(modes.size() == expected.size());
    CHECK(modes.counted >= expected.size());
    check_frequencies(modes, expected, 0.001, std::numbers::pi / 2 * 0.002 * std::sqrt(1e11 / (12 * 4000)));
  }
}

TEST_CASE("On a ribbed plate the error against far finer elements is within twice its estimate") {
  const Model model = plate(
      rectangle(0.4, 0.3), "0.006", "'clamped'",
      "grain = 20\n[modes]\ncount = 20\n[materials.m]\nplies = [{material = 'sitka-spruce', thickness = 1}]\n"
      "[[rib]]\npath = [[0.17, -0.1], [0.1, 0.4]]\nwidth = 0.02\nheight = 0.015\n"
      "[[rib]]\npath = [[0.3, 0.05], [0.26, 0.25]]\nwidth = 0.015\nheight = 0.012\n");
  const Modes modes = solve(model);
  const Modes fine = solve_modes(model.plate, model.modes, {6, {0.018}}, Workers{2});
  for (std::size_t i = 0; i < modes.size(); ++i) {
    CHECK(std::abs(1200 * std::log2(modes.frequency_hz[i] / fine.frequency_hz[i])) <=
          2 * modes.error_cents[i]);
    CHECK(modes.error_cents[i] <= 8);
  }
}

}  // namespace
}  // namespace chladni::test
