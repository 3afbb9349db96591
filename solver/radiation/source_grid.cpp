#include "solver/radiation/source_grid.hpp"

#include <algorithm>

#include "solver/radiation/cell_quadrature.hpp"

namespace chladni {

SourceGrid::SourceGrid(const Surface& surface, double step_m)
    : surface_(surface),
      step_m_(step_m),
      origin_(bounding_box(surface.nodes).low - (Stencil::kBefore + 0.5) * Vec2{step_m, step_m}),
      node_areas_(surface.nodes.size()) {
  for (std::size_t cell = 0; cell < surface.cells(); ++cell) patches_.push_back(make_patch(cell));
}

SourceGrid::Patch SourceGrid::make_patch(std::size_t cell) {
  CellQuadrature quadrature = cell_quadrature(surface_, cell, step_m_ / 2);
  for (Vec2& point : quadrature.points) point = (1 / step_m_) * (point - origin_);
  const Box box = bounding_box(quadrature.points);
  Patch patch{Stencil(box.low.x).first, Stencil(box.low.y).first, 0, {}};
  patch.size_x = Stencil(box.high.x).first + Stencil::kPoints - patch.x;
  const Index size_y = Stencil(box.high.y).first + Stencil::kPoints - patch.y;
  size_x_ = std::max(size_x_, patch.x + patch.size_x);
  size_y_ = std::max(size_y_, patch.y + size_y);

  MatrixXd of_nodes = MatrixXd::Zero(quadrature.weights.rows(), patch.size_x * size_y);
  for (Index point = 0; point < quadrature.weights.cols(); ++point) {
    const Stencil along_x(quadrature.points[point].x);
    const Stencil along_y(quadrature.points[point].y);
    const Eigen::Matrix<double, Eigen::Dynamic, Stencil::kPoints> row =
        quadrature.weights.col(point) * along_x.weights.transpose();
    for (int j = 0; j < Stencil::kPoints; ++j) {
      const Index first = (along_y.first - patch.y + j) * patch.size_x + along_x.first - patch.x;
      of_nodes.middleCols<Stencil::kPoints>(first) += along_y.weights[j] * row;
    }
  }
  for (Index node = 0; node < of_nodes.rows(); ++node)
    node_areas_[surface_.nodes_of(cell)[node]] += of_nodes.row(node).sum();
  patch.of_nodes = of_nodes.transpose().cast<float>();
  return patch;
}

MatrixXd SourceGrid::sources(std::span<const float> shape) const {
  MatrixXd grid = MatrixXd::Zero(size_x_, size_y_);
  Eigen::VectorXf at_nodes(surface_.nodes_per_cell());
  Eigen::VectorXf local;
  for (std::size_t cell = 0; cell < patches_.size(); ++cell) {
    const Patch& patch = patches_[cell];
    std::ranges::transform(surface_.nodes_of(cell), at_nodes.begin(),
                           [shape](int node) { return shape[node]; });
    local.noalias() = patch.of_nodes * at_nodes;
    const Eigen::Map<const Eigen::MatrixXf> block(local.data(), patch.size_x, local.size() / patch.size_x);
    grid.block(patch.x, patch.y, block.rows(), block.cols()) += block.cast<double>();
  }
  return grid;
}

double SourceGrid::square_integral(std::span<const float> shape) const {
  double sum = 0;
  for (std::size_t node = 0; node < shape.size(); ++node)
    sum += node_areas_[node] * shape[node] * shape[node];
  return sum;
}

}  // namespace chladni
