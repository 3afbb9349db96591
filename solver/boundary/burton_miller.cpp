#include "solver/boundary/burton_miller.hpp"

#define LAPACK_COMPLEX_CPP
#define HAVE_LAPACK_CONFIG_H
#include <lapacke.h>

#include <algorithm>
#include <stdexcept>

#include "solver/boundary/coarsening.hpp"
#include "solver/boundary/projection.hpp"

namespace chladni {
namespace {

constexpr float kFullAngle = 4 * std::numbers::pi_v<float>;

// 1 / (j k), but in long waves only a few elements long, or W would outweigh the rest.
std::complex<float> coupling_for(const BoundarySpace& space, double wavenumber) {
  constexpr double kLongestSides = 2;
  const double side_m = even_side_m(space.mesh().area_m2(), static_cast<double>(space.nodes()));
  return {0, static_cast<float>(-1 / std::hypot(wavenumber, 1 / (kLongestSides * side_m)))};
}

}  // namespace

BurtonMiller::BurtonMiller(const BoundarySpace& space, const StaticOperators& operators, double wavenumber)
    : coupling_m_(coupling_for(space, wavenumber)),
      of_pressure_(space.unknowns(), space.unknowns()),
      of_motion_(space.closed(), space.unknowns()),
      of_moments_(Eigen::VectorXcf::Constant(space.unknowns(), kFullAngle * coupling_m_)),
      pivots_(space.unknowns()) {
  const Index size = space.unknowns();
  const Index closed = space.closed();
  const float k = static_cast<float>(wavenumber);
  of_moments_.head(closed) /= 2;
  of_pressure_.real().leftCols(closed) = -operators.twofold.topLeftCorner(size, closed);
  of_pressure_.real().rightCols(size - closed).setZero();
  of_pressure_.imag() = coupling_m_.imag() *
                        (operators.hypersingular - k * k * operators.second_order).topLeftCorner(size, size);
  of_motion_.real().leftCols(closed) = operators.single.topLeftCorner(closed, closed);
  of_motion_.real().rightCols(size - closed).setZero();
  of_motion_.imag() = coupling_m_.imag() * operators.twofold.topLeftCorner(size, closed).transpose();
  const Eigen::SparseMatrix<double> gram = gram_matrix(space.mesh());
  for (Index test = 0; test < closed; ++test) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(gram, test); entry; ++entry)
      of_pressure_(entry.row(), test) += static_cast<float>(2 * pi * entry.value());
  }
  for (std::size_t first = 0; k > 0 && first < space.midpoints().size(); first += kBatchPoints)
    add_remainders(space, first, k);
  const int rows = static_cast<int>(size);
  if (LAPACKE_cgetrf_work(LAPACK_COL_MAJOR, rows, rows, of_pressure_.data(), rows, pivots_.data()) != 0)
    throw std::runtime_error("the boundary elements have no solution");
}

// The smooth rest of the kernels, for a batch of the edges' midpoints.
void BurtonMiller::add_remainders(const BoundarySpace& space, std::size_t first, float wavenumber) {
  const std::vector<SourcePoint>& points = space.midpoints();
  const Index count = std::min<Index>(kBatchPoints, static_cast<Index>(points.size() - first));
  std::vector<BatchValues> aligned(4 * space.nodes());
  Eigen::Map<Eigen::MatrixXf> sums(aligned.front().data(), kBatchPoints, std::ssize(aligned));
  for (const std::optional<double>& mirror_z_m : mirrors_of(space)) {
    PointBatch batch;
    for (Index lane = 0; lane < count; ++lane) {
      const SourcePoint& point = points[first + lane];
      set_point(batch, lane, point.at_m, point.normal, mirror_z_m);
      batch.is_closed[lane] = point.nodes[0] < space.closed() ? 1 : 0;
    }
    add_wave_remainders(batch, points, wavenumber, coupling_m_, {sums.data(), &sums(0, 2 * space.nodes())});
  }
  std::vector<int> tests;
  Eigen::MatrixXf weights_m2 = Eigen::MatrixXf::Zero(kBatchPoints, 2L * kBatchPoints);  // [lane][test]
  for (Index lane = 0; lane < count; ++lane) {
    for (const int node : points[first + lane].nodes) {
      if (node >= space.unknowns()) continue;
      const Index place = std::ranges::find(tests, node) - tests.begin();
      if (place == std::ssize(tests)) tests.push_back(node);
      weights_m2(lane, place) = points[first + lane].area_m2 / 2;
    }
  }
  const Eigen::MatrixXf tested = sums.leftCols(2 * (space.nodes() + space.closed())).transpose() *
                                 weights_m2.leftCols(std::ssize(tests));
  for (Index place = 0; place < std::ssize(tests); ++place) {
    const auto* values = reinterpret_cast<const std::complex<float>*>(tested.col(place).data());
    of_pressure_.col(tests[place]) += Eigen::VectorXcf::Map(values, space.unknowns());
    of_motion_.col(tests[place]) += Eigen::VectorXcf::Map(values + space.nodes(), space.closed());
  }
}

void BurtonMiller::solve(char transposed, Eigen::MatrixXcf& right) const {
  const int rows = static_cast<int>(right.rows());
  LAPACKE_cgetrs_work(LAPACK_COL_MAJOR, transposed, rows, static_cast<int>(right.cols()), of_pressure_.data(),
                      rows, pivots_.data(), right.data(), rows);
}

Eigen::MatrixXcf BurtonMiller::pressure(const BoundaryMotion& motion) const {
  Eigen::MatrixXcf right = of_moments_.asDiagonal() * motion.moments;
  right.noalias() += of_motion_.transpose() * Eigen::MatrixXcf(motion.nodal);
  solve('T', right);
  return right;
}

Eigen::MatrixXcf BurtonMiller::heard(const PointWeights& weights, const BoundaryMotion& motion) const {
  Eigen::MatrixXcf adjoint = weights.of_pressure;
  solve('N', adjoint);
  const Eigen::MatrixXcf of_nodal = weights.of_motion + of_motion_ * adjoint;
  adjoint = of_moments_.asDiagonal() * adjoint;
  return motion.nodal.transpose() * of_nodal + motion.moments.transpose() * adjoint;
}

}  // namespace chladni
