#include "solver/joined/air_modes.hpp"

#include "chladni/error.hpp"
#include "solver/eigen/dense.hpp"

namespace chladni {
namespace {

Index polynomials_up_to(int degree) { return (degree + 1) * (degree + 2) / 2; }

// Legendre's, with their slopes.
Polyline legendre(int degree, double x) {
  Polyline all{{1, 0}, {x, 1}};
  for (int n = 1; n < degree; ++n)
    all.push_back(
        {((2 * n + 1) * x * all[n].x - n * all[n - 1].x) / (n + 1), all[n - 1].y + (2 * n + 1) * all[n].x});
  return all;
}

Polyline grid_within(const Polyline& outline, const Box& box, int steps) {
  Polyline points;
  for (int row = 0; row < steps; ++row) {
    for (int column = 0; column < steps; ++column) {
      const Vec2 point{std::lerp(box.low.x, box.high.x, (column + 0.5) / steps),
                       std::lerp(box.low.y, box.high.y, (row + 0.5) / steps)};
      if (contains(outline, point)) points.push_back(point);
    }
  }
  return points;
}

// The wavenumbers and the weights of the first so many polynomials, from their mass and stiffness.
Eigenpairs ritz_modes(const MatrixXd& mass, const MatrixXd& stiffness, Index count) {
  // On an outline that leaves the corners of its bounds empty, some sums of the polynomials are all but zero.
  const Eigenpairs sizes = symmetric_eigenpairs(mass.topLeftCorner(count, count));
  const Index kept = (sizes.values.array() > 1e-11 * sizes.values.maxCoeff()).count();
  const MatrixXd basis =
      sizes.vectors.rightCols(kept) * sizes.values.tail(kept).cwiseSqrt().cwiseInverse().asDiagonal();
  const Eigenpairs modes =
      symmetric_eigenpairs(basis.transpose() * stiffness.topLeftCorner(count, count) * basis);
  return {modes.values.cwiseAbs().cwiseSqrt(), basis * modes.vectors};
}

}  // namespace

MatrixXd AirModes::polynomials(Vec2 point) const {
  const Vec2 half = 0.5 * (box_.high - box_.low);
  const Polyline of_x = legendre(degree_, (point.x - box_.low.x) / half.x - 1);
  const Polyline of_y = legendre(degree_, (point.y - box_.low.y) / half.y - 1);
  MatrixXd values(polynomials_up_to(degree_), 3);
  for (int total = 0, row = 0; total <= degree_; ++total) {
    for (int i = 0, j = total; j >= 0; ++i, --j)
      values.row(row++) << of_x[i].x * of_y[j].x, of_x[i].y / half.x * of_y[j].x,
          of_x[i].x * of_y[j].y / half.y;
  }
  return values;
}

MatrixXd AirModes::project(const Polyline& points, const MatrixXd& loads) const {
  MatrixXd values(weights_.cols(), std::ssize(points));
  for (Index i = 0; i < values.cols(); ++i) values.col(i) = polynomials(points[i]).col(0);
  return (weights_ * (values * loads)).transpose();
}

Index AirModes::solve(const Plate& top, const Assembly& assembly) {
  const Polyline points = grid_within(top.loops.front().points, box_, 25 * degree_ / 4);
  const Index count = std::ssize(points);
  if (count < 4 * polynomials_up_to(degree_))
    throw InputError(assembly.cavity->origin + " is too narrow a shape for its air to be solved");
  const double area_m2 = signed_area(top.loops.front().points) / static_cast<double>(count);
  MatrixXd values(polynomials_up_to(degree_), count);
  MatrixXd slopes(values.rows(), 2 * count);
  mean_depth_m_ = 0;
  for (Index i = 0; i < count; ++i) {
    const double depth_m = assembly.cavity->depth_m + top.arching.at(points[i]) +
                           (assembly.back ? assembly.back->arching.at(points[i]) : 0);
    if (!(depth_m > 0))
      throw InputError(assembly.cavity->origin +
                       " is too shallow: the arching makes the top and the back meet");
    mean_depth_m_ += depth_m / static_cast<double>(count);
    const MatrixXd own = std::sqrt(depth_m * area_m2) * polynomials(points[i]);
    values.col(i) = own.col(0);
    slopes.middleCols<2>(2 * i) = own.rightCols<2>();
  }
  const MatrixXd mass = values * values.transpose();
  const MatrixXd stiffness = slopes * slopes.transpose();
  const Eigenpairs modes = ritz_modes(mass, stiffness, values.rows());
  wavenumbers_ = modes.values;
  weights_ = modes.vectors.transpose();
  // A mode has converged if the last two degrees lower it by less than this.
  constexpr double kSettled = 1.02;
  const VectorXd rough = ritz_modes(mass, stiffness, polynomials_up_to(degree_ - 2)).values;
  Index converged = 1;
  while (converged + 1 < rough.size() && rough[converged] < kSettled * wavenumbers_[converged]) ++converged;
  return converged;
}

AirModes::AirModes(const Plate& top, const Assembly& assembly, double wavenumber)
    : box_(bounding_box(top.loops.front().points)) {
  // Modes above the band still add their mass to the plates, so a low band takes this many.
  constexpr Index kUsualModes = 30;
  const auto count_below = [this](double bound) { return (wavenumbers_.array() < bound).count(); };
  for (const int degree : {16, 24}) {
    degree_ = degree;
    const Index converged = solve(top, assembly);
    const double across_depth = pi / mean_depth_m_;
    // No number of these modes completes a band in which half a wave fits across the depth.
    const Index needed = wavenumber < across_depth ? count_below(wavenumber) : 0;
    size_ = std::min(count_below(across_depth), std::max(kUsualModes, std::min(needed, converged)));
    // Ritz values are upper bounds, so the first mode that has not converged may lie as low as the one
    // before.
    complete_below_ = std::min(across_depth, wavenumbers_[std::min(size_, converged - 1)]);
    if (converged > std::max(size_, needed)) break;
  }
}

}  // namespace chladni
