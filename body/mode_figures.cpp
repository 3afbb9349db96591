#include "body/mode_figures.hpp"

#include <algorithm>
#include <functional>
#include <numbers>

#include "chladni/response.hpp"

namespace chladni {
namespace {

using std::numbers::pi;

// `pressure` takes a polar angle up to `widest_rad`, and an azimuth.
Beam trace_beam(const std::function<double(double, double)>& pressure, double widest_rad, int azimuths) {
  constexpr int kPolarSteps = 90;
  Vec2 strongest;
  double largest = 0;
  double power = 0;
  double solid_angle = 0;
  for (int i = 0; i < kPolarSteps * azimuths; ++i) {
    const int row = i / azimuths;
    const Vec2 direction{widest_rad * (row + 0.5) / kPolarSteps, 2 * pi * (i % azimuths) / azimuths};
    const double value = pressure(direction.x, direction.y);
    if (value > largest) strongest = direction;
    largest = std::max(largest, value);
    power += std::sin(direction.x) * value * value;
    solid_angle += std::sin(direction.x);
  }
  Beam beam;
  if (!(power > 0)) return beam;
  beam.index_db = 10 * std::log10(largest * largest * solid_angle / power);
  for (std::size_t i = 0; i < Beam::kAngles; ++i) {
    const double angle = 2 * pi * static_cast<double>(i) / Beam::kAngles;
    const double polar = std::min(angle, 2 * pi - angle);
    if (polar <= widest_rad + 1e-9)
      beam.upright.at(i) = static_cast<float>(
          pressure(std::min(polar, widest_rad), strongest.y + (angle > pi ? pi : 0)) / largest);
    beam.level.at(i) = static_cast<float>(pressure(strongest.x, angle) / largest);
  }
  return beam;
}

// Between the two entries that a fractional index lies among, of `count` in a circle.
double between(double index, std::size_t count, const std::function<double(std::size_t)>& value) {
  const std::size_t before = static_cast<std::size_t>(index);
  return std::lerp(value(before % count), value((before + 1) % count), index - static_cast<double>(before));
}

}  // namespace

double WeightedSum::of(const float* values) const {
  double sum = 0;
  for (std::size_t i = 0; i < places.size(); ++i) sum += weights[i] * values[places[i]];
  return sum;
}

WeightedSum interpolation_at(const Surface& surface, Vec2 point, double& distance_m) {
  const Surface::Place place = surface.locate(point);
  distance_m = norm(surface.position(place) - point);
  const std::span<const int> nodes = surface.nodes_of(place.cell);
  return {{nodes.begin(), nodes.end()}, surface.shape_values(place.unit)};
}

std::vector<ModeOwner> mode_owners(const ModalDatabase& database) {
  std::vector<ModeOwner> owners(database.elastic.size(), {database.bodies.size(), 0});
  for (std::size_t body = 0; body < database.bodies.size(); ++body) {
    for (std::size_t own = 0; own < database.bodies[body].mode.size(); ++own)
      owners[database.bodies[body].mode[own]] = {body, own};
  }
  return owners;
}

void ensure_a_port(Contents& contents) {
  ModalDatabase& database = contents.playback;
  if (!database.ports.empty() || !contents.has_shapes()) return;
  database.rigid.port_shape.assign(database.rigid.size(), 0);
  std::vector<float>& shapes = database.elastic.port_shape;
  shapes.assign(contents.modes(), 0);
  if (database.bodies.empty()) {
    const Box box = bounding_box(contents.surface.nodes);
    const Vec2 at{std::lerp(box.low.x, box.high.x, 0.37), std::lerp(box.low.y, box.high.y, 0.29)};
    double distance_m = 0;
    const WeightedSum sum = interpolation_at(contents.surface, at, distance_m);
    for (std::size_t mode = 0; mode < shapes.size(); ++mode)
      shapes[mode] = static_cast<float>(sum.of(&contents.shapes[mode * contents.surface.nodes.size()]));
    database.ports.push_back({"probe", {at.x, at.y, 0}});
    return;
  }
  const Revolution& body = database.bodies.front();
  Vec2 at{0.6 * body.meridian.radius_m(), body.meridian.ends_m()[1]};
  if (body.heads.empty() && database.percussion && !database.percussion->strokes.empty())
    at = {database.percussion->strokes.front().r_m, database.percussion->strokes.front().z_m};
  const Meridian::Place place = body.meridian.locate(at.x, at.y);
  for (std::size_t own = 0; own < body.mode.size(); ++own)
    shapes[body.mode[own]] =
        static_cast<float>(Meridian::value(body.shape_of(own), place) * std::cos(body.phase_rad[own]));
  database.ports.push_back(
      {"probe", {at.x + body.position_m[0], body.position_m[1], at.y + body.position_m[2]}});
}

std::complex<double> ringing_pa(const ModalDatabase& database, std::size_t mode, std::size_t listener) {
  const double frequency_hz = database.elastic.frequency_hz[mode];
  if (frequency_hz > kHighestRadiatedHz) return 0;
  return std::complex<double>(0, 2 * pi * frequency_hz) *
         mode_radiation(database, database.elastic, mode, listener, frequency_hz);
}

std::vector<Beam> beams(const Contents& contents) {
  std::vector<Beam> all(contents.modes());
  const std::size_t polars = contents.polar_angles;
  const std::size_t azimuths = contents.azimuths;
  for (std::size_t mode = 0; mode < all.size() && polars > 0; ++mode) {
    std::vector<float> sizes;
    for (std::size_t i = 0; i < polars * azimuths; ++i)
      sizes.push_back(std::abs(contents.directivity[mode * polars * azimuths + i]));
    all[mode] = trace_beam(
        [&](double polar, double azimuth) {
          return between(polar / (pi / 2) * static_cast<double>(polars - 1), polars, [&](std::size_t row) {
            return between(azimuth / (2 * pi) * static_cast<double>(azimuths), azimuths,
                           [&](std::size_t column) { return sizes[row * azimuths + column]; });
          });
        },
        pi / 2, static_cast<int>(azimuths));
  }
  for (const Revolution& body : contents.playback.bodies) {
    for (std::size_t own = 0; own < body.mode.size(); ++own) {
      const float* parts = &body.directivity[2 * own * body.polar_angles];
      all[body.mode[own]] = trace_beam(
          [&](double polar, double azimuth) {
            return std::abs(std::cos(body.harmonic[own] * azimuth - body.phase_rad[own])) *
                   between(polar / pi * static_cast<double>(body.polar_angles - 1), body.polar_angles,
                           [parts](std::size_t i) {
                             return norm({parts[2 * i], parts[2 * i + 1]});
                           });
          },
          pi, 61);
    }
  }
  return all;
}

}  // namespace chladni
