#include "solver/solid/quadratic_elements.hpp"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

#include <cassert>

namespace chladni {
namespace {

using Freedom = dealii::types::global_dof_index;

const dealii::FESystem<3>& displacement_element() {
  static const dealii::FESystem<3> element(dealii::FE_SimplexP<3>(2), 3);
  return element;
}

// By the corners alone. The cells keep their order.
void triangulate_corners(const Tetrahedra& mesh, dealii::Triangulation<3>& triangulation) {
  std::vector<int> vertex_of(mesh.nodes_m.size(), -1);
  std::vector<dealii::Point<3>> vertices;
  std::vector<dealii::CellData<3>> cells(mesh.cells.size(), dealii::CellData<3>(4));
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (std::size_t corner = 0; corner < 4; ++corner) {
      const int node = mesh.cells[cell].at(corner);
      if (vertex_of[node] < 0) {
        vertex_of[node] = static_cast<int>(vertices.size());
        vertices.emplace_back(mesh.nodes_m[node][0], mesh.nodes_m[node][1], mesh.nodes_m[node][2]);
      }
      cells[cell].vertices[corner] = vertex_of[node];
    }
  }
  triangulation.create_triangulation(vertices, cells, dealii::SubCellData());
}

// Gauss and Jordan's elimination of the conditions direction . u = 0, each for its largest component.
void hold_function(int function, std::vector<Vec3> directions,
                   dealii::AffineConstraints<double>& constraints) {
  constexpr double kDependent = 1e-6;
  std::map<std::size_t, std::size_t> pivot_rows;  // By component.
  for (std::size_t row = 0; row < directions.size(); ++row) {
    Vec3& own = directions[row];
    const std::size_t pivot =
        std::ranges::max_element(own, {}, [](double part) { return std::abs(part); }) - own.begin();
    if (std::abs(own.at(pivot)) < kDependent) continue;
    own = (1 / own.at(pivot)) * own;
    for (Vec3& other : directions) {
      if (&other != &own) other = other - other.at(pivot) * own;
    }
    pivot_rows[pivot] = row;
  }
  for (const auto& [pivot, row] : pivot_rows) {
    const Freedom first = 3 * function;
    constraints.add_line(first + pivot);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (!pivot_rows.contains(axis))
        constraints.add_entry(first + pivot, first + axis, -directions[row].at(axis));
    }
  }
}

}  // namespace

std::vector<ShapeValue> quadratic_shapes(const Barycentric& at) {
  const dealii::FiniteElement<3>& scalar = displacement_element().base_element(0);
  const dealii::Point<3> point(at[1], at[2], at[3]);
  std::vector<ShapeValue> shapes;
  for (unsigned node = 0; node < scalar.n_dofs_per_cell(); ++node) {
    const dealii::Tensor<1, 3> slope = scalar.shape_grad(node, point);
    shapes.push_back({scalar.shape_value(node, point), {slope[0], slope[1], slope[2]}});
  }
  return shapes;
}

QuadraticElements place_quadratic_elements(const Tetrahedra& mesh, int degree) {
  const dealii::FESystem<3>& element = displacement_element();
  dealii::Triangulation<3> triangulation;
  triangulate_corners(mesh, triangulation);
  dealii::DoFHandler<3> handler(triangulation);
  handler.distribute_dofs(element);

  // The nodes' positions are a field of the same element, which curves the cells.
  QuadraticElements placed;
  placed.node_functions.resize(mesh.nodes_m.size());
  dealii::Vector<double> positions(handler.n_dofs());
  std::vector<Freedom> freedoms(element.n_dofs_per_cell());
  for (const dealii::DoFHandler<3>::active_cell_iterator& cell : handler.active_cell_iterators()) {
    cell->get_dof_indices(freedoms);
    for (unsigned i = 0; i < freedoms.size(); ++i) {
      const auto [axis, slot] = element.system_to_component_index(i);
      const int node = mesh.cells[cell->active_cell_index()].at(slot);
      assert(freedoms[i] % 3 == axis);
      placed.node_functions[node] = static_cast<int>(freedoms[i] / 3);
      positions[freedoms[i]] = mesh.nodes_m[node].at(axis);
    }
  }
  const dealii::MappingFEField<3> mapping(handler, positions);

  const dealii::QWitherdenVincentSimplex<3> quadrature((degree + 1) / 2);
  for (const dealii::Point<3>& point : quadrature.get_points())
    placed.points.push_back({1 - point[0] - point[1] - point[2], point[0], point[1], point[2]});
  dealii::FEValues<3> values(mapping, element, quadrature, dealii::update_jacobians);
  for (const dealii::DoFHandler<3>::active_cell_iterator& cell : handler.active_cell_iterators()) {
    values.reinit(cell);
    for (unsigned point = 0; point < quadrature.size(); ++point) {
      const dealii::Tensor<2, 3> jacobian = values.jacobian(point);
      const dealii::Tensor<2, 3> inverse = dealii::invert(jacobian);
      placed.volumes_m3.push_back(quadrature.weight(point) * std::abs(dealii::determinant(jacobian)));
      std::array<Vec3, 3>& slopes = placed.slopes.emplace_back();
      for (unsigned i = 0; i < 3; ++i) slopes.at(i) = {inverse[i][0], inverse[i][1], inverse[i][2]};
    }
  }
  return placed;
}

std::vector<FreedomTerm> resolve_constraints(int functions, const std::map<int, std::vector<Vec3>>& held) {
  dealii::AffineConstraints<double> constraints;
  for (const auto& [function, directions] : held) hold_function(function, directions, constraints);
  constraints.close();
  std::vector<int> unknown_of(3 * static_cast<std::size_t>(functions));
  int unknowns = 0;
  for (Freedom freedom = 0; freedom < unknown_of.size(); ++freedom) {
    if (!constraints.is_constrained(freedom)) unknown_of[freedom] = unknowns++;
  }
  std::vector<FreedomTerm> terms;
  for (int freedom = 0; freedom < 3 * functions; ++freedom) {
    if (!constraints.is_constrained(freedom)) {
      terms.push_back({freedom, unknown_of[freedom], 1});
      continue;
    }
    for (const auto& [other, weight] : *constraints.get_constraint_entries(freedom))
      terms.push_back({freedom, unknown_of[other], weight});
  }
  return terms;
}

}  // namespace chladni
