#include "model/tetrahedra.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace chladni {
namespace {

// The derivatives of the position by the three reference coordinates, at each corner. They are linear
// between.
using CornerJacobians = std::array<std::array<Vec3, 3>, 4>;

CornerJacobians corner_jacobians(const CurvedTetrahedron& cell) {
  std::array<std::array<Vec3, 4>, 4> by_weight{cell.corners, cell.corners, cell.corners, cell.corners};
  for (std::size_t edge = 0; edge < 6; ++edge) {
    const auto [a, b] = Tetrahedra::kEdges[edge];
    by_weight[a][b] = by_weight[a][b] + 4 * cell.bulges[edge];
    by_weight[b][a] = by_weight[b][a] + 4 * cell.bulges[edge];
  }
  CornerJacobians jacobians{};
  for (std::size_t corner = 0; corner < 4; ++corner) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      jacobians[corner][axis] = by_weight[corner][axis + 1] - by_weight[corner][0];
  }
  return jacobians;
}

std::array<double, 20> determinant_coefficients(const CornerJacobians& at) {
  std::array<std::array<Vec3, 4>, 4> crossed{};
  for (std::size_t j = 0; j < 4; ++j) {
    for (std::size_t k = 0; k < 4; ++k) crossed[j][k] = cross3(at[j][1], at[k][2]);
  }
  std::array<double, 20> coefficients{};
  std::size_t next = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    for (std::size_t j = i; j < 4; ++j) {
      for (std::size_t k = j; k < 4; ++k) {
        coefficients[next++] =
            (dot(at[i][0], crossed[j][k] + crossed[k][j]) + dot(at[j][0], crossed[i][k] + crossed[k][i]) +
             dot(at[k][0], crossed[i][j] + crossed[j][i])) /
            6;
      }
    }
  }
  return coefficients;
}

// The coefficients come closer to the values on each half, so halving decides what they leave open.
bool stays_above(const CornerJacobians& at, double least, int halvings) {
  if (std::ranges::min(determinant_coefficients(at)) > least) return true;
  const auto is_low = [least](const std::array<Vec3, 3>& j) {
    return !(dot(j[0], cross3(j[1], j[2])) > least);
  };
  if (halvings == 0 || std::ranges::any_of(at, is_low)) return false;
  const auto change = [&at](const std::array<int, 2>& edge) {
    double sum = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) sum += norm3(at[edge[0]][axis] - at[edge[1]][axis]);
    return sum;
  };
  const std::array<int, 2> edge = std::ranges::max(Tetrahedra::kEdges, {}, change);
  return std::ranges::all_of(edge, [&](int end) {
    CornerJacobians half = at;
    for (std::size_t axis = 0; axis < 3; ++axis)
      half[end][axis] = 0.5 * (at[edge[0]][axis] + at[edge[1]][axis]);
    return stays_above(half, least, halvings - 1);
  });
}

}  // namespace

double CurvedTetrahedron::straight_jacobian() const {
  return dot(corners[1] - corners[0], cross3(corners[2] - corners[0], corners[3] - corners[0]));
}

std::array<double, 20> CurvedTetrahedron::jacobian_coefficients() const {
  return determinant_coefficients(corner_jacobians(*this));
}

bool CurvedTetrahedron::is_valid() const {
  constexpr double kLeastShare = 0.005;
  constexpr int kMostHalvings = 8;
  return straight_jacobian() > 0 &&
         stays_above(corner_jacobians(*this), kLeastShare * straight_jacobian(), kMostHalvings);
}

CurvedTetrahedron Tetrahedra::cell(std::size_t number) const {
  const std::array<int, 10>& nodes = cells[number];
  CurvedTetrahedron shape;
  for (std::size_t corner = 0; corner < 4; ++corner) shape.corners[corner] = nodes_m[nodes[corner]];
  for (std::size_t edge = 0; edge < 6; ++edge) {
    const auto [a, b] = kEdges[edge];
    shape.bulges[edge] = nodes_m[nodes[4 + edge]] - 0.5 * (shape.corners[a] + shape.corners[b]);
  }
  return shape;
}

double Tetrahedra::volume_m3() const {
  double sum = 0;
  for (std::size_t number = 0; number < cells.size(); ++number) {
    const std::array<double, 20> coefficients = cell(number).jacobian_coefficients();
    sum += std::accumulate(coefficients.begin(), coefficients.end(), 0.0);
  }
  return sum / (20 * 6);
}

std::vector<int> straighten_tangled_cells(Tetrahedra& mesh) {
  constexpr int kGentleRounds = 20;
  constexpr int kMostRounds = 200;
  std::set<int> mended;
  bool is_tangled = true;
  for (int round = 0; round < kMostRounds && is_tangled; ++round) {
    is_tangled = false;
    for (int number = 0; number < std::ssize(mesh.cells); ++number) {
      const CurvedTetrahedron shape = mesh.cell(number);
      if (shape.is_valid()) continue;
      is_tangled = true;
      mended.insert(number);
      for (std::size_t edge = 0; edge < 6; ++edge) {
        Vec3& node = mesh.nodes_m[mesh.cells[number][4 + edge]];
        node = node - (round < kGentleRounds ? 0.15 : 1) * shape.bulges[edge];
      }
    }
  }
  return {mended.begin(), mended.end()};
}

}  // namespace chladni
