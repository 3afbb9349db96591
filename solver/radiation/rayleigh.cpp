#include "solver/radiation/air_load.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "chladni/database.hpp"
#include "solver/radiation/cell_quadrature.hpp"
#include "solver/radiation/reflectors.hpp"

namespace chladni {
namespace {

struct Range {
  double nearest_m = HUGE_VAL;
  double farthest_m = 0;
};

Range distances(const Surface& surface, std::size_t cell, const Vec3& listener_m) {
  const Vec2 foot{listener_m[0], listener_m[1]};
  const std::array<Vec2, 4> x = surface.corners(cell);
  const Polyline ring{x[0], x[1], x[3], x[2]};
  Range range{std::hypot(contains(ring, foot) ? 0 : distance_to_boundary(ring, foot), listener_m[2]), 0};
  for (const Vec2 corner : ring)
    range.farthest_m = std::max(range.farthest_m, std::hypot(norm(corner - foot), listener_m[2]));
  return range;
}

// A listener, or its image by one route.
struct Echo {
  Vec3 image_m{};
  /// For each node at a corner of a cell, the route's gain in every octave. Empty where all are 1.
  std::map<int, Eigen::RowVectorXd> gains{};
};

constexpr int kOctaves = 13;
constexpr double kLowestOctaveHz = 8;

std::array<int, 4> corner_nodes(const Surface& surface, std::size_t cell) {
  const std::span<const int> own = surface.nodes_of(cell);
  return {own.front(), own[surface.degree], own[own.size() - 1 - surface.degree], own.back()};
}

// [octave][mode]: the weights that interpolate at each mode's frequency.
MatrixXd octave_weights(const Modes& modes) {
  MatrixXd weights = MatrixXd::Zero(kOctaves, std::ssize(modes.frequency_hz));
  for (Index mode = 0; mode < weights.cols(); ++mode) {
    const double octave =
        std::min(std::log2(std::max(1.0, modes.frequency_hz[mode] / kLowestOctaveHz)), kOctaves - 1.001);
    const double share = octave - std::floor(octave);
    weights.col(mode).segment<2>(static_cast<Index>(octave)) << 1 - share, share;
  }
  return weights;
}

std::vector<Echo> echoes_of(const Modes& modes, const Reflectors& reflectors, const Vec3& listener_m,
                            const Air& air) {
  const Surface& surface = modes.surface;
  const VectorXd in_use = octave_weights(modes).rowwise().sum();
  std::vector<Echo> echoes;
  for (const Route route : reflectors.routes()) {
    Echo echo{reflectors.image(route, listener_m)};
    double largest = 0;
    for (std::size_t cell = 0; cell < surface.cells() && reflectors.has_edges(); ++cell) {
      for (const int node : corner_nodes(surface, cell)) {
        const auto [place, is_new] = echo.gains.try_emplace(node, Eigen::RowVectorXd::Zero(kOctaves));
        for (int octave = 0; octave < kOctaves && is_new; ++octave) {
          if (in_use[octave] == 0) continue;
          place->second[octave] =
              reflectors.gain(route, {surface.nodes[node].x, surface.nodes[node].y, 0}, listener_m,
                              2 * pi * std::ldexp(kLowestOctaveHz, octave) / air.sound_speed);
        }
        largest = std::max(largest, place->second.maxCoeff());
      }
    }
    if (route == Route::kDirect || largest > kFaintestRoute) echoes.push_back(std::move(echo));
  }
  return echoes;
}

// [node of the cell][octave]
MatrixXd gains_in_cell(const Surface& surface, std::size_t cell, const Echo& echo) {
  const std::array<int, 4> corners = corner_nodes(surface, cell);
  MatrixXd gains(surface.nodes_per_cell(), kOctaves);
  Index row = 0;
  for (const double y : surface.unit_nodes) {
    for (const double x : surface.unit_nodes) {
      gains.row(row++) = (1 - y) * ((1 - x) * echo.gains.at(corners[0]) + x * echo.gains.at(corners[1])) +
                         y * ((1 - x) * echo.gains.at(corners[2]) + x * echo.gains.at(corners[3]));
    }
  }
  return gains;
}

// `kernels` is [tap][mode], with `start` the first tap's time in taps.
void add_echo(const Modes& modes, const Echo& echo, const Air& air, double start, MatrixXd& kernels) {
  const Vec3& listener_m = echo.image_m;
  const Index taps = kernels.rows();
  const Surface& surface = modes.surface;
  const double taps_per_m = RayleighKernels::kRateHz / air.sound_speed;
  const double strength = std::copysign(air.density / (2 * pi), listener_m[2]);
  const Vec2 foot{listener_m[0], listener_m[1]};
  const Eigen::Map<const Eigen::MatrixXf> shapes(modes.shapes.data(), std::ssize(surface.nodes),
                                                 std::ssize(modes.frequency_hz));
  const MatrixXd of_octaves = octave_weights(modes);
  for (std::size_t cell = 0; cell < surface.cells(); ++cell) {
    const Range range = distances(surface, cell, listener_m);
    // Two points to the shortest wave, and closer ones under a listener who is almost touching the plate.
    const double for_waves_m = air.sound_speed / kHighestRadiatedHz / 2;
    const double for_nearness_m = std::max(range.nearest_m / 4, (range.farthest_m - range.nearest_m) / 300);
    const CellQuadrature quadrature = cell_quadrature(surface, cell, std::min(for_waves_m, for_nearness_m));

    const Index first = std::max<Index>(0, Stencil(range.nearest_m * taps_per_m - start).first - 1);
    const Index end =
        std::min(taps, Stencil(range.farthest_m * taps_per_m - start).first + Stencil::kPoints + 1);
    MatrixXd of_nodes = MatrixXd::Zero(quadrature.weights.rows(), end - first);
    for (Index point = 0; point < quadrature.weights.cols(); ++point) {
      const Vec2 offset = quadrature.points[point] - foot;
      const double distance_m = std::sqrt(dot(offset, offset) + listener_m[2] * listener_m[2]);
      const Stencil stencil(distance_m * taps_per_m - start);
      for (int i = 0; i < Stencil::kPoints; ++i) {
        of_nodes.col(stencil.first - first + i) +=
            (strength * stencil.weights[i] / distance_m) * quadrature.weights.col(point);
      }
    }
    MatrixXd at_nodes = shapes(surface.nodes_of(cell), Eigen::all).cast<double>();
    if (!echo.gains.empty()) at_nodes.array() *= (gains_in_cell(surface, cell, echo) * of_octaves).array();
    kernels.middleRows(first, end - first).noalias() += of_nodes.transpose() * at_nodes;
  }
}

Screen screen_of(const Polyline& outline) {
  constexpr int kMostCorners = 48;
  std::vector<Vec3> corners_m;
  for (const Vec2 point : outline.size() > kMostCorners ? points_around(outline, kMostCorners) : outline)
    corners_m.push_back({point.x, point.y, 0});
  return Screen(corners_m);
}

}  // namespace

RayleighKernels rayleigh_kernels(const Modes& modes, const Polyline& outline,
                                 const std::vector<AirPoint>& listeners, const Air& air,
                                 const Workers& workers) {
  const double taps_per_m = RayleighKernels::kRateHz / air.sound_speed;
  RayleighKernels kernels;
  std::vector<double> starts;
  const Reflectors reflectors(air, screen_of(outline));
  std::vector<std::vector<Echo>> echoes(listeners.size());
  workers.for_each("", listeners.size(),
                   [&](std::size_t i) { echoes[i] = echoes_of(modes, reflectors, listeners[i].at, air); });
  for (const std::vector<Echo>& of_listener : echoes) {
    Range range;
    for (const Echo& echo : of_listener) {
      for (std::size_t cell = 0; cell < modes.surface.cells(); ++cell) {
        const Range own = distances(modes.surface, cell, echo.image_m);
        range = {std::min(range.nearest_m, own.nearest_m), std::max(range.farthest_m, own.farthest_m)};
      }
    }
    starts.push_back(std::floor(range.nearest_m * taps_per_m) - Stencil::kBefore - 1);
    kernels.delay_s.push_back(starts.back() / RayleighKernels::kRateHz);
    const Index end = Stencil(range.farthest_m * taps_per_m - starts.back()).first + Stencil::kPoints + 1;
    kernels.taps = std::max<std::size_t>(kernels.taps, end);
  }
  kernels.values.resize(modes.size() * listeners.size() * kernels.taps);
  workers.share("radiating to the listeners", listeners.size(), [&](std::size_t listener) {
    MatrixXd sum = MatrixXd::Zero(static_cast<Index>(kernels.taps), std::ssize(modes.frequency_hz));
    for (const Echo& echo : echoes[listener]) add_echo(modes, echo, air, starts[listener], sum);
    const Eigen::MatrixXf own = sum.cast<float>();
    for (Index mode = 0; mode < own.cols(); ++mode) {
      std::copy_n(&own(0, mode), kernels.taps,
                  &kernels.values[(mode * listeners.size() + listener) * kernels.taps]);
    }
  });
  workers.gather(kernels.values);
  return kernels;
}

std::vector<std::string> reflector_caveats(const Air& air) {
  std::vector<std::string> caveats;
  if (!air.lid && !air.floor_z_m) return caveats;
  caveats.emplace_back(
      "In a baffle, a lid and a floor are mirrors for the listeners alone: the losses, the added mass and "
      "the directivity are those of the bare plate. Sound that returns to the plate is lost.");
  if (!air.lid) return caveats;
  caveats.push_back(
      fmt::format("The lid is less than two wavelengths across below {:.0f} Hz. Its echo and its shadow fade "
                  "there, and are only estimates.",
                  2 * air.sound_speed / std::sqrt(Screen(air.lid->corners_m).area_m2())));
  return caveats;
}

}  // namespace chladni
