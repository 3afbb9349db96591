#include <catch2/catch.hpp>
#include <numbers>

#include "solver/eigen/spectrum.hpp"
#include "tests/support/plates.hpp"
#include "tests/support/solving.hpp"

namespace chladni::test {
namespace {

using Method = Spectrum::Method;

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

// Each within 1 part in 10^8, or within 1e-12 if that is more.
void check_eigenvalues(const Eigen::VectorXd& values, const std::vector<double>& exact) {
  std::vector<double> errors_ppb(exact.size());
  for (int i = 0; i < values.size(); ++i)
    errors_ppb.at(i) = 1e9 * relative_error(values[i], exact.at(i), 1e-4);
  CAPTURE(errors_ppb);
  check_error("eigenvalues", largest_magnitude(errors_ppb), 10, "parts per billion");
}

void check_chains(int copies, int length, int distinct) {
  const Pencil pencil{chains(copies, length), {}};
  const Workers workers{2};
  Spectrum spectrum(pencil, workers);
  const double bound = chain_value(distinct - 0.4142, length);
  REQUIRE(spectrum.count_below(bound) == copies * distinct);
  Eigen::VectorXd values = Eigen::VectorXd::Constant(spectrum.count_below(bound), -1);
  Eigen::MatrixXd vectors(pencil.stiffness.size, values.size());
  const auto keep = [&](Eigen::Index first, const Eigenpairs& pairs) {
    values.segment(first, pairs.values.size()) = pairs.values;
    vectors.middleCols(first, pairs.values.size()) = pairs.vectors;
  };
  spectrum.solve_below(bound, keep, GENERATE(Method::kBlockLanczos, Method::kSpectra));
  std::vector<double> exact(values.size());
  for (int i = 0; i < values.size(); ++i) exact[i] = chain_value(std::floor(1.0 * i / copies), length);
  check_eigenvalues(values, exact);
  const Eigen::MatrixXd overlaps = vectors.transpose() * vectors;
  CHECK(overlaps.isIdentity(1e-4));
}

TEST_CASE("Slices together hold every eigenvalue once") { check_chains(1, 3001, 400); }
TEST_CASE("Eigenvalues repeated more often than the block is wide all survive") { check_chains(21, 101, 4); }
TEST_CASE("A matrix smaller than the Krylov basis is solved") { check_chains(1, 41, 12); }

// Separate free squares of bilinear cells. `blend` is 1/6 for the consistent mass, and 0 for the lumped one.
// Each square is denser and stiffer than the last by the same factor.
Pencil squares(int copies, int cells, double blend) {
  const int across = cells + 1;
  Pencil pencil{{static_cast<std::size_t>(copies) * across * across, {}}, {}};
  const auto mass = [blend](int i, int j) { return i == j ? 0.5 - blend : blend; };
  const auto spring = [](int i, int j) { return i == j ? 1.0 : -1.0; };
  std::vector<Eigen::Triplet<double>> entries;
  for (int cell = 0; cell < copies * cells * cells; ++cell) {
    const int copy = cell / (cells * cells);
    const int first = (copy * across + cell / cells % cells) * across + cell % cells;
    CellBlock block{{first, first + 1, first + across, first + across + 1}, {}};
    for (int j = 0; j < 4; ++j) {
      for (int i = 0; i < 4; ++i) {
        const double own = (3 + copy) * mass(i % 2, j % 2) * mass(i / 2, j / 2);
        if (own != 0) entries.emplace_back(block.unknowns[i], block.unknowns[j], own);
        if (i < j) continue;
        block.lower.push_back((3 + copy) * (spring(i % 2, j % 2) * mass(i / 2, j / 2) +
                                            mass(i % 2, j % 2) * spring(i / 2, j / 2)));
      }
    }
    pencil.stiffness.cells.push_back(block);
  }
  const Eigen::Index size = static_cast<Eigen::Index>(pencil.stiffness.size);
  pencil.mass.resize(size, size);
  pencil.mass.setFromTriplets(entries.begin(), entries.end());
  return pencil;
}

// Their modes are products of cosines, so each eigenvalue is the sum of two of a line of such cells.
std::vector<double> square_values(int copies, int cells, double blend, double bound) {
  const auto of_line = [=](int k) {
    const double chord = 2 - 2 * std::cos(k * std::numbers::pi / cells);
    return chord / (1 - blend * chord);
  };
  std::vector<double> values;
  for (int i = 0; i <= cells; ++i) {
    for (int j = 0; j <= cells; ++j) {
      if (of_line(i) + of_line(j) < bound) values.insert(values.end(), copies, of_line(i) + of_line(j));
    }
  }
  std::ranges::sort(values);
  return values;
}

TEST_CASE("Both solvers take a consistent or a lumped mass, with zero and repeated eigenvalues") {
  const double blend = GENERATE(1.0 / 6, 0.0);
  const auto [copies, cells, bound] =
      GENERATE(table<int, int, double>({{1, 40, 0.0571}, {1, 40, 1.013}, {19, 10, 0.2713}}));
  const Method method = GENERATE(Method::kBlockLanczos, Method::kSpectra);
  CAPTURE(blend, copies, bound, method);
  const Pencil pencil = squares(copies, cells, blend);
  const std::vector<double> exact = square_values(copies, cells, blend, bound);
  const Workers workers{2};
  Spectrum spectrum(pencil, workers);
  REQUIRE(spectrum.count_below(bound) == std::ssize(exact));
  Eigen::VectorXd values = Eigen::VectorXd::Constant(std::ssize(exact), -1);
  Eigen::MatrixXd vectors(pencil.stiffness.size, values.size());
  const auto keep = [&](Eigen::Index first, const Eigenpairs& pairs) {
    values.segment(first, pairs.values.size()) = pairs.values;
    vectors.middleCols(first, pairs.values.size()) = pairs.vectors;
  };
  const Eigen::Index from_spectra = spectrum.solve_below(bound, keep, method);
  check_eigenvalues(values, exact);
  CHECK(Eigen::MatrixXd(vectors.transpose() * (pencil.mass * vectors)).isIdentity(1e-4));
  Eigen::MatrixXd residuals = -(pencil.mass * vectors) * values.asDiagonal();
  for (const CellBlock& cell : pencil.stiffness.cells) {
    Eigen::Matrix4d block;
    for (int j = 0, entry = 0; j < 4; ++j) {
      for (int i = j; i < 4; ++i) block(i, j) = block(j, i) = cell.lower[entry++];
    }
    residuals(cell.unknowns, Eigen::all) += block.lazyProduct(vectors(cell.unknowns, Eigen::all));
  }
  CHECK(residuals.norm() < 1e-3);
  if (method == Method::kSpectra) CHECK(from_spectra == values.size());
  if (method == Method::kBlockLanczos && copies == 1) CHECK(from_spectra == 0);
}

TEST_CASE("Threads that dissect at once find the order of elimination that one finds alone") {
  const Pencil pencil = squares(1, 40, 0);
  const auto order = [&pencil] {
    std::vector<int> cells;
    for (const Front& front : dissect(pencil.stiffness)) cells.push_back(front.cell);
    return cells;
  };
  std::vector<std::vector<int>> orders(8);
  Workers{4}.for_each("", orders.size(), [&](std::size_t i) { orders[i] = order(); });
  CHECK(std::ranges::count(orders, order()) == std::ssize(orders));
}

TEST_CASE("A stiffness or a mass with a NaN is refused, not counted") {
  Pencil pencil = squares(1, 6, 1.0 / 6);
  (GENERATE(true, false) ? pencil.stiffness.cells[7].lower[1] : pencil.mass.coeffRef(8, 8)) = NAN;
  const Workers workers;
  CHECK_THROWS_AS(Spectrum(pencil, workers).count_below(0.5), std::runtime_error);
}

TEST_CASE("An ordinary small solve goes through Spectra, and a large one through block Lanczos") {
  const auto solved = [](int count) {
    return solve(
        plate(rectangle(0.4, 0.3), "0.003", "'clamped'",
              "[modes]\naccuracy = 50\ncount = " + std::to_string(count) + isotropic(1e10, 0.3, 500)));
  };
  const Modes few = solved(6);
  CHECK(few.counted >= 6);
  CHECK(few.from_spectra == few.counted);
  CHECK(solved(150).from_spectra < 10);
}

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
  const Modes fine = solve_modes(plate_of(model), model.modes, {6, {0.018}}, Workers{2});
  for (std::size_t i = 0; i < modes.size(); ++i) {
    CHECK(std::abs(1200 * std::log2(modes.frequency_hz[i] / fine.frequency_hz[i])) <=
          2 * modes.error_cents[i]);
    CHECK(modes.error_cents[i] <= 8);
  }
}

}  // namespace
}  // namespace chladni::test
