#include "solver/joined/air_modes.hpp"

#include <numbers>

#include "chladni/error.hpp"
#include "solver/eigen/dense.hpp"

namespace chladni {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

constexpr int kDegree = 16;
constexpr Index kPolynomials = (kDegree + 1) * (kDegree + 2) / 2;
// The polynomials resolve about so many.
constexpr Index kMostModes = 30;

// Legendre's, with their slopes.
std::array<Vec2, kDegree + 1> legendre(double x) {
  std::array<Vec2, kDegree + 1> all{{{1, 0}, {x, 1}}};
  for (int n = 1; n < kDegree; ++n)
    all[n + 1] = {((2 * n + 1) * x * all[n].x - n * all[n - 1].x) / (n + 1),
                  all[n - 1].y + (2 * n + 1) * all[n].x};
  return all;
}

Polyline grid_within(const Polyline& outline, const Box& box) {
  constexpr int kSteps = 100;
  Polyline points;
  for (int row = 0; row < kSteps; ++row) {
    for (int column = 0; column < kSteps; ++column) {
      const Vec2 point{std::lerp(box.low.x, box.high.x, (column + 0.5) / kSteps),
                       std::lerp(box.low.y, box.high.y, (row + 0.5) / kSteps)};
      if (contains(outline, point)) points.push_back(point);
    }
  }
  return points;
}

}  // namespace

MatrixXd AirModes::polynomials(Vec2 point) const {
  const Vec2 half = 0.5 * (box_.high - box_.low);
  const std::array<Vec2, kDegree + 1> of_x = legendre((point.x - box_.low.x) / half.x - 1);
  const std::array<Vec2, kDegree + 1> of_y = legendre((point.y - box_.low.y) / half.y - 1);
  MatrixXd values(kPolynomials, 3);
  for (int i = 0, row = 0; i <= kDegree; ++i) {
    for (int j = 0; i + j <= kDegree; ++j)
      values.row(row++) << of_x[i].x * of_y[j].x, of_x[i].y / half.x * of_y[j].x,
          of_x[i].x * of_y[j].y / half.y;
  }
  return values;
}

AirModes::AirModes(const Plate& top, const Assembly& assembly)
    : box_(bounding_box(top.loops.front().points)) {
  const Polyline points = grid_within(top.loops.front().points, box_);
  const Index count = std::ssize(points);
  if (count < 4 * kPolynomials)
    throw InputError(assembly.cavity->origin + " is too narrow a shape for its air to be solved");
  const double area_m2 = signed_area(top.loops.front().points) / static_cast<double>(count);
  MatrixXd values(kPolynomials, count);
  MatrixXd slopes(kPolynomials, 2 * count);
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
  // On an outline that leaves the corners of its bounds empty, some sums of the polynomials are all but zero.
  const Eigenpairs sizes = symmetric_eigenpairs(values * values.transpose());
  const Index kept = (sizes.values.array() > 1e-11 * sizes.values.maxCoeff()).count();
  const MatrixXd basis =
      sizes.vectors.rightCols(kept) * sizes.values.tail(kept).cwiseSqrt().cwiseInverse().asDiagonal();
  const MatrixXd gradients = basis.transpose() * slopes;
  const Eigenpairs modes = symmetric_eigenpairs(gradients * gradients.transpose());
  const Index wanted =
      std::min(kMostModes, (modes.values.array() < std::pow(std::numbers::pi / mean_depth_m_, 2)).count());
  wavenumbers_ = modes.values.head(wanted).cwiseAbs().cwiseSqrt();
  weights_ = (basis * modes.vectors.leftCols(wanted)).transpose();
}

Eigen::VectorXd AirModes::at(Vec2 point) const { return weights_ * polynomials(point).col(0); }

}  // namespace chladni
