#include "meshing/solid/node_placement.hpp"

#include <algorithm>

namespace chladni {
namespace {

using Matrix3 = std::array<Vec3, 3>;

double mean_edge(const CurvedTetrahedron& cell) {
  double squares = 0;
  for (const auto& [a, b] : Tetrahedra::kEdges)
    squares += dot(cell.corners[a] - cell.corners[b], cell.corners[a] - cell.corners[b]);
  return std::sqrt(squares / 6);
}

double regular_jacobian(double edge) { return edge * edge * edge / std::sqrt(2); }

// By Cramer's rule, for a symmetric matrix.
Vec3 solve_symmetric(const Matrix3& m, const Vec3& right) {
  const Vec3 first = cross3(m[1], m[2]);
  return (1 / dot(m[0], first)) *
         Vec3{dot(right, first), dot(right, cross3(m[2], m[0])), dot(right, cross3(m[0], m[1]))};
}

}  // namespace

double cell_quality(const CurvedTetrahedron& cell) {
  const double straight = cell.straight_jacobian();
  const double least =
      cell.is_straight() ? straight : std::min(straight, std::ranges::min(cell.jacobian_coefficients()));
  return least / regular_jacobian(mean_edge(cell));
}

void NodePlacement::add_cell(const CurvedTetrahedron& cell, std::size_t node) {
  const double step = mean_edge(cell);
  const double scale = 1 / regular_jacobian(step);
  const std::size_t first = terms_.size();
  for (const double value : cell.jacobian_coefficients()) terms_.push_back({scale * value});
  terms_.push_back({scale * cell.straight_jacobian()});
  for (std::size_t axis = 0; axis < 3; ++axis) {
    CurvedTetrahedron moved = cell;
    (node < 4 ? moved.corners.at(node) : moved.bulges.at(node - 4)).at(axis) += step;
    const std::array<double, 20> values = moved.jacobian_coefficients();
    for (std::size_t i = 0; i <= values.size(); ++i) {
      Term& term = terms_[first + i];
      term.gradient.at(axis) =
          (scale * (i < values.size() ? values.at(i) : moved.straight_jacobian()) - term.value) / step;
    }
  }
}

Vec3 NodePlacement::best_shift(const Vec3& rest, double length) const {
  constexpr int kNewtonSteps = 4;
  std::vector<Term> terms = terms_;
  std::erase_if(terms, [length](const Term& term) {
    return dot(term.gradient, term.gradient) * length * length < 1e-18;
  });
  if (terms.empty()) return {};
  double least = HUGE_VAL;
  double mean = 0;
  for (const Term& term : terms) {
    least = std::min(least, term.value);
    mean += std::abs(term.value) / static_cast<double>(terms.size());
  }
  const double softness = std::max({0.03 * mean, -0.3 * least, 1e-9});
  const double spring = static_cast<double>(terms.size()) / (mean + softness) / (length * length);
  const auto root_of = [softness](double value) {
    return std::sqrt(value * value + 4 * softness * softness);
  };
  // 2 / (v + root) is (root - v) / (2 softness^2).
  const auto energy = [&](const Vec3& shift) {
    double sum = spring * dot(shift - rest, shift - rest) / 2;
    for (const Term& term : terms) {
      const double value = term.value + dot(term.gradient, shift);
      sum += (root_of(value) - value) / (2 * softness * softness);
    }
    return sum;
  };
  Vec3 shift{};
  double now = energy(shift);
  for (int iteration = 0; iteration < kNewtonSteps; ++iteration) {
    Vec3 slope = spring * (shift - rest);
    Matrix3 curvature{{{spring, 0, 0}, {0, spring, 0}, {0, 0, spring}}};
    for (const Term& term : terms) {
      const double value = term.value + dot(term.gradient, shift);
      const double root = root_of(value);
      slope = slope + (value / root - 1) / (2 * softness * softness) * term.gradient;
      for (std::size_t row = 0; row < 3; ++row)
        curvature[row] = curvature[row] + 2 / (root * root * root) * term.gradient[row] * term.gradient;
    }
    Vec3 step = solve_symmetric(curvature, -1 * slope);
    double next = energy(shift + step);
    for (int halving = 0; halving < 12 && !(next < now); ++halving) {
      step = 0.5 * step;
      next = energy(shift + step);
    }
    if (!(next < now)) break;
    shift = shift + step;
    if (next > 0.99 * now) break;
    now = next;
  }
  return shift;
}

}  // namespace chladni
