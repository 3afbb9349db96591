#include "solver/element_space.hpp"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>

#include <map>

namespace chladni {
namespace {

QuadratureRule plain_rule(const dealii::Quadrature<1>& rule) {
  QuadratureRule plain{{}, rule.get_weights()};
  for (const dealii::Point<1>& point : rule.get_points()) plain.points.push_back(point[0]);
  return plain;
}

Vec2 plain_vector(const dealii::Tensor<1, 2>& vector) { return {vector[0], vector[1]}; }

void build_triangulation(const Mesh& mesh, dealii::Triangulation<2>& triangulation) {
  std::vector<dealii::Point<2>> vertices;
  for (const Vec2 vertex : mesh.vertices) vertices.emplace_back(vertex.x, vertex.y);
  std::vector<dealii::CellData<2>> cells(mesh.cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::array<int, 4>& ring = mesh.cells[i].vertices;
    const std::array<int, 4> by_rows{ring[0], ring[1], ring[3], ring[2]};
    cells[i].vertices.assign(by_rows.begin(), by_rows.end());
  }
  dealii::GridTools::consistently_order_cells(cells);
  triangulation.create_triangulation(vertices, cells, dealii::SubCellData());
}

}  // namespace

const QuadratureRule& gauss_rule(std::size_t points) {
  thread_local std::map<std::size_t, QuadratureRule> known;
  QuadratureRule& rule = known[points];
  if (rule.points.empty()) rule = plain_rule(dealii::QGauss<1>(points));
  return rule;
}

QuadratureRule stretch_rule(QuadratureRule rule, double from, double to) {
  for (double& point : rule.points) point = from + (to - from) * point;
  for (double& weight : rule.weights) weight *= to - from;
  return rule;
}

QuadratureRule lobatto_rule(std::size_t points) { return plain_rule(dealii::QGaussLobatto<1>(points)); }

struct ElementSpace::Library {
  explicit Library(int degree)
      : element(degree), quadrature(degree + 1), by_rows(element.get_poly_space_numbering_inverse()) {}

  dealii::Triangulation<2> triangulation;
  dealii::FE_Q<2> element;
  dealii::QGauss<2> quadrature;
  std::vector<unsigned int> by_rows;  // deal.II's number for each node of a cell, taken row by row.
  // The nodal polynomials at the Gauss points, [point][node]: whole, and tied down to one degree less.
  std::vector<std::vector<double>> whole;
  std::vector<std::vector<double>> tied;
  std::map<std::pair<int, int>, std::vector<int>> boundary;
};

ElementSpace::ElementSpace(const Mesh& mesh, int degree) : library_(std::make_unique<Library>(degree)) {
  build_triangulation(mesh, library_->triangulation);
  dealii::DoFHandler<2> handler(library_->triangulation);
  handler.distribute_dofs(library_->element);

  const std::size_t across = degree + 1;
  surface_.degree = degree;
  surface_.unit_nodes = lobatto_rule(across).points;
  surface_.nodes.resize(handler.n_dofs());
  std::vector<dealii::types::global_dof_index> numbers(across * across);
  for (const dealii::DoFHandler<2>::active_cell_iterator& cell : handler.active_cell_iterators()) {
    cell->get_dof_indices(numbers);
    for (std::size_t node = 0; node < numbers.size(); ++node) {
      const double s = surface_.unit_nodes[node % across];
      surface_.cell_nodes.push_back(static_cast<int>(numbers[library_->by_rows[node]]));
      surface_.nodes[surface_.cell_nodes.back()] =
          mix(mix(plain_vector(cell->vertex(0)), plain_vector(cell->vertex(1)), s),
              mix(plain_vector(cell->vertex(2)), plain_vector(cell->vertex(3)), s),
              surface_.unit_nodes[node / across]);
    }
    const std::span<const int> own = surface_.nodes_of(cell->active_cell_index());
    for (unsigned int face = 0; face < 4; ++face) {
      if (!cell->at_boundary(face)) continue;
      // Faces 0 and 1 run along the second axis, faces 2 and 3 along the first.
      const std::size_t stride = face < 2 ? across : 1;
      const std::size_t start = (face % 2) * (across - 1) * (face < 2 ? 1 : across);
      std::vector<int> nodes;
      for (std::size_t i = 0; i < across; ++i) nodes.push_back(own[start + i * stride]);
      const int from =
          static_cast<int>(cell->vertex_index(dealii::GeometryInfo<2>::face_to_cell_vertices(face, 0)));
      const int to =
          static_cast<int>(cell->vertex_index(dealii::GeometryInfo<2>::face_to_cell_vertices(face, 1)));
      library_->boundary[{from, to}] = nodes;
      library_->boundary[{to, from}] = {nodes.rbegin(), nodes.rend()};
    }
  }

  const std::vector<double> tying = gauss_rule(degree).points;
  for (const double x : gauss_rule(across).points) {
    library_->whole.push_back(lagrange_values(surface_.unit_nodes, x));
    std::vector<double>& tied = library_->tied.emplace_back(across);
    const std::vector<double> weights = lagrange_values(tying, x);
    for (std::size_t k = 0; k < tying.size(); ++k) {
      const std::vector<double> values = lagrange_values(surface_.unit_nodes, tying[k]);
      for (std::size_t node = 0; node < across; ++node) tied[node] += weights[k] * values[node];
    }
  }
}

ElementSpace::~ElementSpace() = default;

std::vector<int> ElementSpace::side_nodes(int from, int to) const {
  return library_->boundary.at({from, to});
}

CellSamples ElementSpace::sample(std::size_t cell) const {
  dealii::FEValues<2> values(library_->element, library_->quadrature,
                             dealii::update_values | dealii::update_gradients | dealii::update_JxW_values |
                                 dealii::update_quadrature_points | dealii::update_inverse_jacobians);
  values.reinit(dealii::Triangulation<2>::cell_iterator(&library_->triangulation, 0, static_cast<int>(cell)));

  const std::size_t across = surface_.unit_nodes.size();
  std::vector<Surface::Tangents> axes;
  for (std::size_t node = 0; node < across * across; ++node) {
    axes.push_back(
        surface_.tangents({cell, {surface_.unit_nodes[node % across], surface_.unit_nodes[node / across]}}));
  }
  CellSamples samples;
  samples.shapes.reserve(axes.size() * axes.size());
  for (const unsigned int q : values.quadrature_point_indices()) {
    samples.points.push_back(plain_vector(values.quadrature_point(q)));
    samples.areas.push_back(values.JxW(q));
    const Vec2 first_dual = plain_vector(values.inverse_jacobian(q)[0]);
    const Vec2 second_dual = plain_vector(values.inverse_jacobian(q)[1]);
    for (std::size_t node = 0; node < axes.size(); ++node) {
      const std::size_t i = node % across;
      const std::size_t j = node / across;
      // The covariant strain along each axis is tied along that axis alone.
      const Vec2 first = library_->tied[q % across][i] * library_->whole[q / across][j] * first_dual;
      const Vec2 second = library_->whole[q % across][i] * library_->tied[q / across][j] * second_dual;
      const unsigned int shape = library_->by_rows[node];
      samples.shapes.push_back({values.shape_value(shape, q), plain_vector(values.shape_grad(shape, q)),
                                axes[node].first.x * first + axes[node].second.x * second,
                                axes[node].first.y * first + axes[node].second.y * second});
    }
  }
  return samples;
}

}  // namespace chladni
