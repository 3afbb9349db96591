#include "solver/radiation/cell_quadrature.hpp"

#include <algorithm>

#include "solver/element_space.hpp"

namespace chladni {
namespace {

// Panels of Gauss points, so that a long side needs no rule of enormous order.
QuadratureRule side_rule(int degree, double intervals) {
  constexpr double kMostInPanel = 40;
  const int panels = 1 + static_cast<int>(intervals / kMostInPanel);
  const QuadratureRule panel = gauss_rule(degree / 2 + 3 + static_cast<std::size_t>(intervals / panels));
  QuadratureRule rule;
  for (int i = 0; i < panels; ++i) {
    for (std::size_t k = 0; k < panel.points.size(); ++k) {
      rule.points.push_back((i + panel.points[k]) / panels);
      rule.weights.push_back(panel.weights[k] / panels);
    }
  }
  return rule;
}

}  // namespace

CellQuadrature cell_quadrature(const Surface& surface, std::size_t cell, double spacing_m) {
  const std::array<Vec2, 4> x = surface.corners(cell);
  const QuadratureRule first =
      side_rule(surface.degree, std::max(norm(x[1] - x[0]), norm(x[3] - x[2])) / spacing_m);
  const QuadratureRule second =
      side_rule(surface.degree, std::max(norm(x[2] - x[0]), norm(x[3] - x[1])) / spacing_m);
  std::vector<std::vector<double>> along;
  along.reserve(first.points.size());
  for (const double point : first.points) along.push_back(lagrange_values(surface.unit_nodes, point));

  CellQuadrature quadrature{{},
                            MatrixXd(surface.nodes_per_cell(), first.points.size() * second.points.size())};
  double* weight = quadrature.weights.data();
  for (std::size_t j = 0; j < second.points.size(); ++j) {
    const std::vector<double> across = lagrange_values(surface.unit_nodes, second.points[j]);
    for (std::size_t i = 0; i < first.points.size(); ++i) {
      const Surface::Place place{cell, {first.points[i], second.points[j]}};
      const Surface::Tangents axes = surface.tangents(place);
      const double area = first.weights[i] * second.weights[j] * std::abs(cross(axes.first, axes.second));
      quadrature.points.push_back(surface.position(place));
      for (const double b : across) {
        for (const double a : along[i]) *weight++ = area * a * b;
      }
    }
  }
  return quadrature;
}

Stencil::Stencil(double position) : first(static_cast<Index>(std::floor(position)) - kBefore) {
  // The product of (i - j) over the other points j.
  constexpr std::array<double, kPoints> kDenominators{-5040, 720, -240, 144, -144, 240, -720, 5040};
  const double x = position - static_cast<double>(first);
  double product = 1;
  for (int i = 0; i < kPoints; product *= x - i, ++i) weights[i] = product / kDenominators[i];
  product = 1;
  for (int i = kPoints - 1; i >= 0; product *= x - i, --i) weights[i] *= product;
}

}  // namespace chladni
