#include "solver/plate/plate_ports.hpp"

#include "model/mounting.hpp"

namespace chladni {
namespace {

// `values` is [mode][node][part].
VectorXd interpolate(const Modes& modes, const std::vector<float>& values, Vec2 point, std::size_t part) {
  const Surface::Place place = modes.surface.locate(point);
  const std::vector<double> weights = modes.surface.shape_values(place.unit);
  const std::span<const int> nodes = modes.surface.nodes_of(place.cell);
  const std::size_t parts = values.size() / modes.shapes.size();
  VectorXd sums = VectorXd::Zero(std::ssize(modes.frequency_hz));
  for (Index mode = 0; mode < sums.size(); ++mode) {
    for (std::size_t k = 0; k < nodes.size(); ++k)
      sums[mode] += weights[k] * values[(mode * modes.surface.nodes.size() + nodes[k]) * parts + part];
  }
  return sums;
}

// On the upper surface, or on top of a bridge.
Port port_on(const Plate& plate, const SurfacePoint& point) {
  double bridge_m = 0;
  const Material* material = &plate.material;
  for (const Bar& bar : plate.bars) {
    const double from_path_m = norm(point_along(bar.path, fraction_along(bar.path, point.at)) - point.at);
    if (bar.side != Side::kTop || from_path_m > bar.width_m / 2 || bar.height_at(point.at) <= bridge_m)
      continue;
    bridge_m = bar.height_at(point.at);
    material = &bar.material;
  }
  return {point.name,
          {point.at.x, point.at.y, plate.arching.at(point.at) + plate.thickness.at(point.at) / 2 + bridge_m},
          point.key.value_or(kNoKey),
          point.direction.value_or(Vec3{0, 0, 1}),
          point.radius_m,
          material->plies.back().solid.contact_modulus_pa()};
}

}  // namespace

VectorXd deflection_at(const Modes& modes, Vec2 point) { return interpolate(modes, modes.shapes, point, 0); }

VectorXd in_plane_at(const Modes& modes, Vec2 point, Vec2 direction) {
  return direction.x * interpolate(modes, modes.in_plane, point, 0) +
         direction.y * interpolate(modes, modes.in_plane, point, 1);
}

double place_on_saddle(std::size_t string, std::size_t strings) {
  return strings > 1 ? 1 - static_cast<double>(string) / static_cast<double>(strings - 1) : 0.5;
}

MatrixXd saddle_shapes(const Modes& modes, const Saddle& saddle) {
  const Vec2 along = unit(saddle.high - saddle.low);
  const double reach_m = norm(saddle.high - saddle.low) / 12;
  MatrixXd shapes(modes.size(), saddle.ports.size());
  for (Index column = 0; column < shapes.cols(); column += 2) {
    const Vec2 at = mix(saddle.low, saddle.high, place_on_saddle(column / 2, saddle.strings()));
    const VectorXd slope =
        (deflection_at(modes, at + reach_m * along) - deflection_at(modes, at - reach_m * along)) /
        (2 * reach_m);
    shapes.col(column) = deflection_at(modes, at);
    shapes.col(column + 1) = in_plane_at(modes, at, along) - saddle.height_m * slope;
  }
  return shapes;
}

MatrixXd add_ports(const PlateModel& body, const std::vector<SurfacePoint>& points, const Modes& modes,
                   const MatrixXd& strings, std::vector<Port>& ports) {
  MatrixXd shapes =
      MatrixXd::Zero(std::ssize(modes.frequency_hz), std::ssize(points) + (body.saddle ? strings.cols() : 0));
  for (Index i = 0; i < std::ssize(points); ++i) {
    const auto [x, y, z] = ports.emplace_back(port_on(body.plate, points[i])).direction;
    for (const auto& [offset_m, weight] : patch_samples(points[i].radius_m)) {
      shapes.col(i) += weight * z * deflection_at(modes, points[i].at + offset_m);
      if (x != 0 || y != 0) shapes.col(i) += weight * in_plane_at(modes, points[i].at + offset_m, {x, y});
    }
  }
  if (!body.saddle) return shapes;
  const Saddle& saddle = *body.saddle;
  const Vec2 along = unit(saddle.high - saddle.low);
  for (std::size_t i = 0; i < saddle.ports.size(); ++i) {
    SurfacePoint end{saddle.ports[i], mix(saddle.low, saddle.high, place_on_saddle(i / 2, saddle.strings())),
                     std::nullopt};
    if (i % 2 == 1) end.direction = {along.x, along.y, 0};
    ports.emplace_back(port_on(body.plate, end)).position_m[2] += saddle.height_m;
  }
  shapes.rightCols(strings.cols()) = strings;
  return shapes;
}

}  // namespace chladni
