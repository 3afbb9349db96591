#include "solver/plate/plate_faces.hpp"

#include <algorithm>

namespace chladni {
namespace {

// The triangles of one cell, by its own numbers for its nodes.
std::vector<NodeTriple> cell_triangles(int degree, bool is_clockwise) {
  std::vector<NodeTriple> triangles;
  for (int j = 0; j < degree; ++j) {
    for (int i = 0; i < degree; ++i) {
      const int node = j * (degree + 1) + i;
      triangles.push_back({node, node + 1, node + degree + 2});
      triangles.push_back({node, node + degree + 2, node + degree + 1});
    }
  }
  for (NodeTriple& triangle : triangles) {
    if (is_clockwise) std::swap(triangle[1], triangle[2]);
  }
  return triangles;
}

// Least squares on the unit square. The inverse of a triangle's mass matrix is (12 I - 3) / area.
Eigen::MatrixXf plane_fits(const Surface& plan, const std::vector<NodeTriple>& triangles) {
  const auto unit_place = [&](int node) {
    return Vec2{plan.unit_nodes[node % (plan.degree + 1)], plan.unit_nodes[node / (plan.degree + 1)]};
  };
  MatrixXd fits = MatrixXd::Zero(3 * std::ssize(triangles), static_cast<Index>(plan.nodes_per_cell()));
  for (Index row = 0; row < fits.rows(); ++row) {
    const NodeTriple& triangle = triangles[row / 3];
    for (const Vec2 out : kThreePointGauss) {
      for (const Vec2 across : kThreePointGauss) {
        const Vec3 shares{1 - out.x, out.x * (1 - across.x), out.x * across.x};
        const std::vector<double> values =
            plan.shape_values(shares[0] * unit_place(triangle[0]) + shares[1] * unit_place(triangle[1]) +
                              shares[2] * unit_place(triangle[2]));
        fits.row(row) += 2 * out.x * out.y * across.y * (12 * shares.at(row % 3) - 3) *
                         Eigen::RowVectorXd::Map(values.data(), fits.cols());
      }
    }
  }
  return fits.cast<float>();
}

}  // namespace

PlanTriangles::PlanTriangles(Surface plan) : plan_(std::move(plan)) {
  const std::array<std::vector<NodeTriple>, 2> of_a_cell{cell_triangles(plan_.degree, false),
                                                         cell_triangles(plan_.degree, true)};
  fits_ = {plane_fits(plan_, of_a_cell[0]), plane_fits(plan_, of_a_cell[1])};
  for (std::size_t cell = 0; cell < plan_.cells(); ++cell) {
    is_clockwise_.push_back(signed_area(plan_.outline(cell)) < 0);
    const std::span<const int> nodes = plan_.nodes_of(cell);
    for (const auto& [a, b, c] : of_a_cell.at(is_clockwise_.back() ? 1 : 0))
      triangles_.push_back({nodes[a], nodes[b], nodes[c]});
  }
}

std::vector<float> PlanTriangles::fit(std::span<const float> shape) const {
  std::vector<float> values(3 * triangles_.size());
  Eigen::VectorXf at_nodes(plan_.nodes_per_cell());
  for (std::size_t cell = 0; cell < plan_.cells(); ++cell) {
    const Eigen::MatrixXf& fit = fits_.at(is_clockwise_[cell] ? 1 : 0);
    std::ranges::transform(plan_.nodes_of(cell), at_nodes.begin(), [shape](int node) { return shape[node]; });
    Eigen::VectorXf::Map(&values[cell * fit.rows()], fit.rows()).noalias() = fit * at_nodes;
  }
  return values;
}

std::vector<float> upright_shares(const RadiatingSurface& surface) {
  std::vector<float> shares;
  for (const auto& [a, b, c] : surface.triangles) {
    const Vec3 face =
        cross3(surface.nodes_m[b] - surface.nodes_m[a], surface.nodes_m[c] - surface.nodes_m[a]);
    shares.push_back(norm3(face) > 0 ? static_cast<float>(std::abs(face[2]) / norm3(face)) : 0);
  }
  return shares;
}

RadiatingSurface sheet_surface(const Plate& plate, const Modes& modes) {
  PlanTriangles plan(modes.surface);
  RadiatingSurface sheet{{}, plan.triangles(), true, modes.frequency_hz, {}};
  for (const Vec2 node : plan.nodes()) sheet.nodes_m.push_back({node.x, node.y, plate.arching.at(node)});
  sheet.normal_shape = [&modes, own = std::move(plan), upright = upright_shares(sheet)](std::size_t mode) {
    // A mode that only moves in the plane has nothing but rounding in its shape.
    if (mode >= modes.rigid && modes.normal_share[mode] <= 1e-8)
      return std::vector<float>(3 * upright.size());
    std::vector<float> values = own.fit(modes.shape(mode));
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= upright[i / 3];
    return values;
  };
  return sheet;
}

}  // namespace chladni
