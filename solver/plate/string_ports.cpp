#include "solver/plate/string_ports.hpp"

namespace chladni {
namespace {

// `values` is [mode][node][part].
Eigen::VectorXd interpolate(const Modes& modes, const std::vector<float>& values, Vec2 point,
                            std::size_t part) {
  const Surface::Place place = modes.surface.locate(point);
  const std::vector<double> weights = modes.surface.shape_values(place.unit);
  const std::span<const int> nodes = modes.surface.nodes_of(place.cell);
  const std::size_t parts = values.size() / modes.shapes.size();
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(std::ssize(modes.frequency_hz));
  for (Eigen::Index mode = 0; mode < sums.size(); ++mode) {
    for (std::size_t k = 0; k < nodes.size(); ++k)
      sums[mode] += weights[k] * values[(mode * modes.surface.nodes.size() + nodes[k]) * parts + part];
  }
  return sums;
}

}  // namespace

Eigen::VectorXd deflection_at(const Modes& modes, Vec2 point) {
  return interpolate(modes, modes.shapes, point, 0);
}

Eigen::VectorXd in_plane_at(const Modes& modes, Vec2 point, Vec2 direction) {
  return direction.x * interpolate(modes, modes.in_plane, point, 0) +
         direction.y * interpolate(modes, modes.in_plane, point, 1);
}

double place_on_saddle(std::size_t string, std::size_t strings) {
  return strings > 1 ? 1 - static_cast<double>(string) / static_cast<double>(strings - 1) : 0.5;
}

Eigen::MatrixXd saddle_shapes(const Modes& modes, const Saddle& saddle, std::size_t strings) {
  const Vec2 along = unit(saddle.high - saddle.low);
  const double reach_m = norm(saddle.high - saddle.low) / 12;
  Eigen::MatrixXd shapes(modes.size(), 2 * strings);
  for (Eigen::Index column = 0; column < shapes.cols(); column += 2) {
    const Vec2 at = mix(saddle.low, saddle.high, place_on_saddle(column / 2, strings));
    const Eigen::VectorXd slope =
        (deflection_at(modes, at + reach_m * along) - deflection_at(modes, at - reach_m * along)) /
        (2 * reach_m);
    shapes.col(column) = deflection_at(modes, at);
    shapes.col(column + 1) = in_plane_at(modes, at, along) - saddle.height_m * slope;
  }
  return shapes;
}

}  // namespace chladni
