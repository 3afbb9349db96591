#include "solver/radiation/air_load.hpp"

#include <algorithm>

#include "chladni/database.hpp"
#include "solver/radiation/cell_quadrature.hpp"

namespace chladni {
namespace {

struct Range {
  double nearest_m = HUGE_VAL;
  double farthest_m = 0;
};

Range distances(const Surface& surface, std::size_t cell, const AirPoint& listener) {
  const Vec2 foot{listener.at[0], listener.at[1]};
  const std::array<Vec2, 4> x = surface.corners(cell);
  const Polyline ring{x[0], x[1], x[3], x[2]};
  Range range{std::hypot(contains(ring, foot) ? 0 : distance_to_boundary(ring, foot), listener.at[2]), 0};
  for (const Vec2 corner : ring)
    range.farthest_m = std::max(range.farthest_m, std::hypot(norm(corner - foot), listener.at[2]));
  return range;
}

// [tap][mode], with `start` the first tap's time in taps.
MatrixXd listener_kernels(const Modes& modes, const AirPoint& listener, const Air& air, double start,
                          Index taps) {
  const Surface& surface = modes.surface;
  const double taps_per_m = RayleighKernels::kRateHz / air.sound_speed;
  const double strength = std::copysign(air.density / (2 * pi), listener.at[2]);
  const Vec2 foot{listener.at[0], listener.at[1]};
  const Eigen::Map<const Eigen::MatrixXf> shapes(modes.shapes.data(), std::ssize(surface.nodes),
                                                 std::ssize(modes.frequency_hz));
  MatrixXd kernels = MatrixXd::Zero(taps, shapes.cols());
  for (std::size_t cell = 0; cell < surface.cells(); ++cell) {
    const Range range = distances(surface, cell, listener);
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
      const double distance_m = std::sqrt(dot(offset, offset) + listener.at[2] * listener.at[2]);
      const Stencil stencil(distance_m * taps_per_m - start);
      for (int i = 0; i < Stencil::kPoints; ++i) {
        of_nodes.col(stencil.first - first + i) +=
            (strength * stencil.weights[i] / distance_m) * quadrature.weights.col(point);
      }
    }
    const MatrixXd at_nodes = shapes(surface.nodes_of(cell), Eigen::all).cast<double>();
    kernels.middleRows(first, end - first).noalias() += of_nodes.transpose() * at_nodes;
  }
  return kernels;
}

}  // namespace

RayleighKernels rayleigh_kernels(const Modes& modes, const std::vector<AirPoint>& listeners, const Air& air,
                                 const Workers& workers) {
  const double taps_per_m = RayleighKernels::kRateHz / air.sound_speed;
  RayleighKernels kernels;
  std::vector<double> starts;
  for (const AirPoint& listener : listeners) {
    Range range;
    for (std::size_t cell = 0; cell < modes.surface.cells(); ++cell) {
      const Range own = distances(modes.surface, cell, listener);
      range = {std::min(range.nearest_m, own.nearest_m), std::max(range.farthest_m, own.farthest_m)};
    }
    starts.push_back(std::floor(range.nearest_m * taps_per_m) - Stencil::kBefore - 1);
    kernels.delay_s.push_back(starts.back() / RayleighKernels::kRateHz);
    const Index end = Stencil(range.farthest_m * taps_per_m - starts.back()).first + Stencil::kPoints + 1;
    kernels.taps = std::max<std::size_t>(kernels.taps, end);
  }
  kernels.values.resize(modes.size() * listeners.size() * kernels.taps);
  workers.share("radiating to the listeners", listeners.size(), [&](std::size_t listener) {
    const Eigen::MatrixXf own =
        listener_kernels(modes, listeners[listener], air, starts[listener], static_cast<Index>(kernels.taps))
            .cast<float>();
    for (Index mode = 0; mode < own.cols(); ++mode) {
      std::copy_n(&own(0, mode), kernels.taps,
                  &kernels.values[(mode * listeners.size() + listener) * kernels.taps]);
    }
  });
  workers.gather(kernels.values);
  return kernels;
}

}  // namespace chladni
