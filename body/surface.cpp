#include "body/surface.hpp"

#include <algorithm>
#include <limits>

namespace chladni {

double WeightedSum::of(const float* values) const {
  double sum = 0;
  for (std::size_t i = 0; i < places.size(); ++i) sum += weights[i] * values[places[i]];
  return sum;
}

std::span<const int> Surface::nodes_of(std::size_t cell) const {
  return std::span<const int>(cell_nodes).subspan(cell * nodes_per_cell(), nodes_per_cell());
}

std::array<Vec2, 4> Surface::corners(std::size_t cell) const {
  const std::span<const int> own = nodes_of(cell);
  return {nodes[own.front()], nodes[own[degree]], nodes[own[own.size() - 1 - degree]], nodes[own.back()]};
}

Vec2 Surface::position(const Place& place) const {
  const std::array<Vec2, 4> x = corners(place.cell);
  return mix(mix(x[0], x[1], place.unit.x), mix(x[2], x[3], place.unit.x), place.unit.y);
}

Surface::Tangents Surface::tangents(const Place& place) const {
  const std::array<Vec2, 4> x = corners(place.cell);
  return {mix(x[1] - x[0], x[3] - x[2], place.unit.y), mix(x[2] - x[0], x[3] - x[1], place.unit.x)};
}

Surface::Place Surface::locate(Vec2 point) const {
  Place place{0, {0.5, 0.5}};
  double nearest = std::numeric_limits<double>::infinity();
  for (std::size_t cell = 0; cell < cells() && nearest > 0; ++cell) {
    const std::array<Vec2, 4> x = corners(cell);
    const Vec2 middle = mix(x[0], x[3], 0.5);
    if (norm(point - middle) - std::max({norm(x[0] - middle), norm(x[1] - middle), norm(x[2] - middle)}) >
        nearest)
      continue;
    const Polyline ring = outline(cell);
    const double distance = contains(ring, point) ? 0 : distance_to_boundary(ring, point);
    if (distance < nearest) {
      nearest = distance;
      place.cell = cell;
    }
  }
  constexpr int kNewtonSteps = 20;
  for (int step = 0; step < kNewtonSteps; ++step) {
    const Tangents axes = tangents(place);
    const Vec2 miss = (1 / cross(axes.first, axes.second)) * (point - position(place));
    place.unit = {std::clamp(place.unit.x + cross(miss, axes.second), 0.0, 1.0),
                  std::clamp(place.unit.y + cross(axes.first, miss), 0.0, 1.0)};
  }
  return place;
}

std::vector<double> Surface::shape_values(Vec2 unit) const {
  const std::vector<double> along = lagrange_values(unit_nodes, unit.x);
  std::vector<double> values;
  for (const double second : lagrange_values(unit_nodes, unit.y)) {
    for (const double first : along) values.push_back(first * second);
  }
  return values;
}

WeightedSum Surface::interpolation(const Place& place) const {
  const std::span<const int> own = nodes_of(place.cell);
  return {{own.begin(), own.end()}, shape_values(place.unit)};
}

Polyline Surface::outline(std::size_t cell) const {
  const std::array<Vec2, 4> x = corners(cell);
  return {x[0], x[1], x[3], x[2]};
}

void Surface::transfer(Archive& archive) {
  archive.rows("/mesh/nodes", {kAny, 2}, "m", "x and y, or r and z", nodes);
  archive.array("/mesh/unit_nodes", {kAny}, "1", "Where a cell's rows and columns lie, from 0 to 1",
                &unit_nodes);
  archive.array("/mesh/cells", {kAny, unit_nodes.size(), unit_nodes.size()}, "index",
                "[cell, row, column]: the nodes of each quadrilateral", &cell_nodes);
  if (archive.reads()) degree = static_cast<int>(unit_nodes.size()) - 1;
  archive.require(degree > 0 && !cell_nodes.empty() && std::ranges::min(cell_nodes) >= 0 &&
                      std::ranges::max(cell_nodes) < std::ssize(nodes),
                  "its mesh is impossible");
}

std::vector<double> lagrange_values(const std::vector<double>& points, double x) {
  std::vector<double> values(points.size(), 1);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < points.size(); ++j) {
      if (j != i) values[i] *= (x - points[j]) / (points[i] - points[j]);
    }
  }
  return values;
}

}  // namespace chladni
